// Writes distances, directions and speeds.

import type { RangeBearing, Units } from "../node/api";
import { formatDuration } from "../time/duration";
import { SYSTEMS, unitFor } from "./lengths";

const COMPASS_POINTS = ["N", "NE", "E", "SE", "S", "SW", "W", "NW"];
const SECONDS_IN_HOUR = 3600;

/** In whole metres or feet, however many: for a height, or a radius that is to be edited. */
export function formatShort(metres: number, units: Units): string {
  const { short } = SYSTEMS[units];
  // Adding zero turns -0 into 0.
  return `${(Math.round(metres / short.metres) + 0).toLocaleString("en")} ${short.name}`;
}

/** Metres or feet when it is near, and then the long unit to about three figures. */
export function formatDistance(metres: number, units: Units): string {
  const { long, longFrom } = SYSTEMS[units];
  if (metres < longFrom) return formatShort(metres, units);
  const count = metres / long.metres;
  const places = count < 9.995 ? 2 : count < 99.95 ? 1 : 0;
  const digits = { minimumFractionDigits: places, maximumFractionDigits: places };
  return `${count.toLocaleString("en", digits)} ${long.name}`;
}

/** To two figures, for a distance that was not measured over the ellipsoid. */
export function formatRoughly(metres: number, units: Units): string {
  const unit = unitFor(metres, units);
  const digits = { maximumSignificantDigits: 2 };
  return `${Math.max(metres / unit.metres, 0.1).toLocaleString("en", digits)} ${unit.name}`;
}

/** Such as "1.50 km · 046°", for a label on the map. */
export function formatWay({ metres, degrees }: RangeBearing, units: Units): string {
  return `${formatDistance(metres, units)} · ${String(wholeDegrees(degrees)).padStart(3, "0")}°`;
}

/** Marked as true, because a compass in the hand reads magnetic. */
export function formatBearing(degrees: number): string {
  const whole = wholeDegrees(degrees);
  return `${String(whole).padStart(3, "0")}° true (${COMPASS_POINTS[Math.round(whole / 45) % 8]})`;
}

export function formatSpeed(metresASecond: number, units: Units): string {
  const { long, speed } = SYSTEMS[units];
  const count = (metresASecond * SECONDS_IN_HOUR) / long.metres;
  return `${count.toLocaleString("en", { maximumFractionDigits: count < 10 ? 1 : 0 })} ${speed}`;
}

export function formatClockOffset(seconds: number): string {
  return `${formatDuration(Math.round(Math.abs(seconds)))} ${seconds > 0 ? "ahead of" : "behind"}`;
}

function wholeDegrees(degrees: number): number {
  return ((Math.round(degrees) % 360) + 360) % 360;
}
