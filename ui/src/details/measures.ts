// Writes distances, directions and speeds.

import { formatDuration } from "../time/duration";

const COMPASS_POINTS = ["N", "NE", "E", "SE", "S", "SW", "W", "NW"];
const KMH_IN_METRE_A_SECOND = 3.6;

export function formatMetres(metres: number): string {
  // Adding zero turns -0 into 0.
  return `${(Math.round(metres) + 0).toLocaleString("en")} m`;
}

/** Metres up to a kilometre, then kilometres to about three figures. */
export function formatDistance(metres: number): string {
  if (Math.round(metres) < 1000) return formatMetres(metres);
  const km = metres / 1000;
  const places = km < 10 ? 2 : km < 100 ? 1 : 0;
  const digits = { minimumFractionDigits: places, maximumFractionDigits: places };
  return `${km.toLocaleString("en", digits)} km`;
}

/** Marked as true, because a compass in the hand reads magnetic. */
export function formatBearing(degrees: number): string {
  const whole = ((Math.round(degrees) % 360) + 360) % 360;
  return `${String(whole).padStart(3, "0")}° true (${COMPASS_POINTS[Math.round(whole / 45) % 8]})`;
}

export function formatSpeed(metresASecond: number): string {
  const kmh = metresASecond * KMH_IN_METRE_A_SECOND;
  return `${kmh.toLocaleString("en", { maximumFractionDigits: kmh < 10 ? 1 : 0 })} km/h`;
}

export function formatClockOffset(seconds: number): string {
  return `${formatDuration(Math.round(Math.abs(seconds)))} ${seconds > 0 ? "ahead of" : "behind"}`;
}
