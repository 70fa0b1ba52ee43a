// Writes what is known of a received alert, with the way to it first.

import { formatBearing, formatDistance } from "../details/measures";
import type { AlertStatus, CoordinateFormat } from "../node/api";
import { formatPosition } from "../position/format";
import { formatAge } from "../time/duration";

export function alertFacts(alert: AlertStatus, format: CoordinateFormat, now: number): string[] {
  return [
    whereabouts(alert, format),
    `Raised ${ago(alert.raised, now)}`,
    `Heard ${ago(alert.heard, now)} by ${alert.link}`,
  ];
}

function whereabouts({ position, fromOperator }: AlertStatus, format: CoordinateFormat): string {
  if (!position) return "They sent no position";
  if (!fromOperator) return `${formatPosition(position, format)} (set your position for a range)`;
  return `${formatDistance(fromOperator.metres)} at ${formatBearing(fromOperator.degrees)}`;
}

function ago(moment: number, now: number): string {
  const age = formatAge((now - moment) / 1000);
  return age === "now" ? "just now" : `${age} ago`;
}
