// A direction's filter, as it is typed and as it is summed up.

import type { Filter } from "../node/api";
import { formatPosition } from "../position/format";
import { parsePosition, positionOf } from "../position/parse";

export interface Draft {
  types: string;
  /** Empty for anywhere. */
  centre: string;
  radiusKm: string;
  rate: string;
}

/** The branches of the type tree that most people want. */
export const BRANCHES = new Map([
  ["a-f", "Friendly"],
  ["a-h", "Hostile"],
  ["a-n", "Neutral"],
  ["a-u", "Unknown"],
  ["b-m", "Points"],
  ["u-d", "Drawings"],
]);

const HIGHEST_RATE = 1000;

export function draftOf({ types, area, rate }: Filter): Draft {
  return {
    types: types.join(", "),
    centre: area ? formatPosition(area.centre, "decimal") : "",
    radiusKm: area ? String(area.radiusKm) : "",
    rate: String(rate),
  };
}

export function typesIn(text: string): string[] {
  return [...new Set(text.split(/[\s,;]+/).filter((type) => type !== ""))];
}

export function toggleType(text: string, type: string): string {
  const types = typesIn(text);
  return (types.includes(type) ? types.filter((other) => other !== type) : [...types, type]).join(
    ", ",
  );
}

/** The filter, or what to mend. */
export function readDraft(draft: Draft): Filter | string {
  const [rate, radiusKm] = [Number(draft.rate), Number(draft.radiusKm)];
  if (!Number.isInteger(rate) || rate < 1 || rate > HIGHEST_RATE) {
    return "the rate is a whole number from 1 to 1,000";
  }
  const types = typesIn(draft.types);
  if ((draft.centre + draft.radiusKm).trim() === "") return { types, area: null, rate };
  const centre = positionOf(parsePosition(draft.centre));
  if (!centre) return "give the area's centre, or empty both it and the radius";
  if (!(radiusKm > 0 && Number.isFinite(radiusKm))) return "give a radius above 0, such as 2.5";
  return { types, area: { centre, radiusKm }, rate };
}

export function describeFilter({ types, area, rate }: Filter): string {
  const what = types.map((type) => BRANCHES.get(type) ?? type).join(", ") || "All types";
  return `${what} · ${area ? `within ${area.radiusKm} km` : "anywhere"} · ${rate}/s`;
}
