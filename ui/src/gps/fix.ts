// Puts the receiver and its fix into words.

import type { Condition } from "../controls/condition";
import type { Fix, GpsStatus, Quality } from "../node/api";
import { formatDuration } from "../time/duration";

export const QUALITY_NAMES: Record<Quality, string> = {
  flat: "2D",
  full: "3D",
  corrected: "Differential",
};

/** The fix that the operator's position is from, if that is only where they last were. */
export function lostFix({ fix }: GpsStatus): Fix | null {
  return fix?.lost ? fix : null;
}

/** Such as "40 s" or "3 min". */
export function ageOf({ time }: Fix, now: number): string {
  return formatDuration((now - time) / 1000, 1);
}

/** How a receiver that has been chosen is doing. */
export function receiverCondition({ fix, problem }: GpsStatus, now: number): Condition {
  if (fix?.lost) return { tone: "bad", text: `Fix lost. The last was ${ageOf(fix, now)} ago.` };
  if (fix) return { tone: "good", text: `${QUALITY_NAMES[fix.quality]} fix` };
  if (problem !== null) return { tone: "bad", text: "No fix" };
  return { tone: "pending", text: "Searching for satellites. It needs a clear view of the sky." };
}
