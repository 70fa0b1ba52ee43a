// A direction's filter, as it is typed and as it is summed up.

import type { Filter, Units } from "../node/api";
import { formatPosition } from "../position/format";
import { parsePosition, positionOf } from "../position/parse";
import { parseLength, SYSTEMS } from "../units/lengths";

export interface Draft {
  types: string;
  /** Empty for anywhere. */
  centre: string;
  radius: string;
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
const METRES_IN_KM = 1000;

export function draftOf({ types, area, rate }: Filter, units: Units): Draft {
  return {
    types: types.join(", "),
    centre: area ? formatPosition(area.centre, "decimal") : "",
    radius: area ? String(inLongUnit(area.radiusKm, units)) : "",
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

/** The filter that replaces `saved`, or what to fix. */
export function readDraft(draft: Draft, saved: Filter, units: Units): Filter | string {
  const rate = Number(draft.rate);
  if (!Number.isInteger(rate) || rate < 1 || rate > HIGHEST_RATE) {
    return "the rate is a whole number from 1 to 1,000";
  }
  const types = typesIn(draft.types);
  if ((draft.centre + draft.radius).trim() === "") return { types, area: null, rate };
  const centre = positionOf(parsePosition(draft.centre));
  if (!centre) return "give the area's centre, or empty both it and the radius";
  // A radius is shown rounded, and must not creep each time that the filter is saved.
  const radiusKm =
    saved.area && draft.radius === draftOf(saved, units).radius
      ? saved.area.radiusKm
      : (parseLength(draft.radius, SYSTEMS[units].long) ?? 0) / METRES_IN_KM;
  if (!(radiusKm > 0 && Number.isFinite(radiusKm))) return "give a radius above 0, such as 2.5";
  return { types, area: { centre, radiusKm }, rate };
}

export function describeFilter({ types, area, rate }: Filter, units: Units): string {
  const what = types.map((type) => BRANCHES.get(type) ?? type).join(", ") || "All types";
  const where = area
    ? `within ${inLongUnit(area.radiusKm, units)} ${SYSTEMS[units].long.name}`
    : "anywhere";
  return `${what} · ${where} · ${rate}/s`;
}

function inLongUnit(km: number, units: Units): number {
  return Number(((km * METRES_IN_KM) / SYSTEMS[units].long.metres).toPrecision(5));
}
