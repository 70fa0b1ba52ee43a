// Puts a radio's airtime budget, and what waits for it, into words.

import type { Airtime, Waiting } from "../node/api";
import { formatDuration } from "../time/duration";

export function describeUse({ usedSeconds, limitSeconds }: Airtime): string {
  const limit = limitSeconds === null ? "" : ` of ${formatDuration(limitSeconds)}`;
  return `${formatDuration(usedSeconds)}${limit} in the last hour`;
}

export function describeWaiting({ alerts, chat, markers, positions }: Waiting): string {
  const counts = { alert: alerts, message: chat, marker: markers, position: positions };
  const parts = Object.entries(counts).flatMap(([noun, count]) =>
    count > 0 ? `${count} ${noun}${count === 1 ? "" : "s"}` : [],
  );
  return parts.join(", ") || "Nothing";
}
