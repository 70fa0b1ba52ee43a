// Writes what is known of a received alert, with the way to it first.

import type { AlertStatus, Display } from "../node/api";
import { formatPosition } from "../position/format";
import { formatAge } from "../time/duration";
import { formatBearing, formatDistance } from "../units/measures";

export function alertFacts(alert: AlertStatus, display: Display, now: number): string[] {
  return [
    whereabouts(alert, display),
    `Raised ${ago(alert.raised, now)}`,
    `Heard ${ago(alert.heard, now)} by ${alert.link}`,
  ];
}

function whereabouts(
  { position, fromOperator }: AlertStatus,
  { coordinates, units }: Display,
): string {
  if (!position) return "They sent no position";
  if (!fromOperator)
    return `${formatPosition(position, coordinates)} (set your position for a range)`;
  return `${formatDistance(fromOperator.metres, units)} at ${formatBearing(fromOperator.degrees)}`;
}

function ago(moment: number, now: number): string {
  const age = formatAge((now - moment) / 1000);
  return age === "now" ? "just now" : `${age} ago`;
}
