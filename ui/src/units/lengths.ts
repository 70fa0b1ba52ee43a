// The units of length in each system, and lengths as they are typed.

import type { Units } from "../node/api";

export interface Unit {
  name: string;
  metres: number;
}

interface System {
  short: Unit;
  long: Unit;
  /** Metres from which a distance is written in the long unit. The node uses the same. */
  longFrom: number;
  /** What one of the long unit an hour is called. */
  speed: string;
}

const METRE = { name: "m", metres: 1 };
const KILOMETRE = { name: "km", metres: 1000 };
const FOOT = { name: "ft", metres: 0.3048 };
const YARD = { name: "yd", metres: 0.9144 };
const MILE = { name: "mi", metres: 1609.344 };
const NAUTICAL_MILE = { name: "NM", metres: 1852 };
const ALL = [METRE, KILOMETRE, FOOT, YARD, MILE, NAUTICAL_MILE];

export const SYSTEMS: Record<Units, System> = {
  metric: { short: METRE, long: KILOMETRE, longFrom: 999.5, speed: "km/h" },
  imperial: { short: FOOT, long: MILE, longFrom: 304.6, speed: "mph" },
  nautical: { short: METRE, long: NAUTICAL_MILE, longFrom: 185.2, speed: "kn" },
};

export function unitFor(metres: number, units: Units): Unit {
  const { short, long, longFrom } = SYSTEMS[units];
  return metres < longFrom ? short : long;
}

/** Metres in such as `1,200 ft` or `1.5 km`. A bare number is in `usual`. Null if it is no length. */
export function parseLength(text: string, usual: Unit): number | null {
  // A comma that does not group thousands may be a decimal one, so it is refused.
  const match = /^(\d*\.?\d+|[1-9]\d{0,2}(?:,\d{3})+)\s*([a-z]*)$/.exec(text.trim().toLowerCase());
  if (!match) return null;
  const [, number = "", typed] = match;
  const unit = typed ? ALL.find(({ name }) => name.toLowerCase() === typed) : usual;
  return unit ? Number(number.replaceAll(",", "")) * unit.metres : null;
}
