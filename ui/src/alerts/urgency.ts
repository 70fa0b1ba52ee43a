// Orders received alerts.

import type { AlertStatus } from "../node/api";

/** Unacknowledged first, then the newest. Repeats change neither, so the banners keep still. */
export function mostPressingFirst(alerts: AlertStatus[]): AlertStatus[] {
  return [...alerts].sort(
    (a, b) => Number(a.acknowledged) - Number(b.acknowledged) || b.raised - a.raised,
  );
}
