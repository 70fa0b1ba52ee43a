// Writes out a CASEVAC request as it is read over the radio.

import type { CoordinateFormat, Fact, LatLon, NineLine } from "../node/api";
import { formatPosition } from "../position/format";

export const NOT_GIVEN = "Not given";

/** All nine lines. The first also has MGRS, which is what an air crew expects. */
export function linesOf(request: NineLine, at: LatLon | null, format: CoordinateFormat): Fact[] {
  const places = at ? new Set([formatPosition(at, format), formatPosition(at, "mgrs")]) : [];
  return [{ name: "Pickup location", value: [...places].join("\n") }, ...request.lines].map(
    ({ name, value }) => ({ name, value: value.trim() || NOT_GIVEN }),
  );
}

export function asText({ title, notes }: NineLine, lines: Fact[]): string {
  const numbered = lines.map(
    ({ name, value }, index) => `${index + 1}. ${name}: ${value.replaceAll("\n", " / ")}`,
  );
  return [title ? `CASEVAC: ${title}` : "CASEVAC", ...numbered, ...notes].join("\n");
}
