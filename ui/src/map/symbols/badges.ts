// Paints the small signs at the corners of an icon. Lists and panels use the same two signs.

import type { Palette } from "../palette";
import { circle, fill, paint, stroke, type Art } from "./art";

export type Badge = "unverified" | "lastKnown";

/** CSS pixels. */
export const BADGE_RADIUS = 7;

/** A question mark, and the hands of a clock. */
const SIGNS: Record<Badge, string> = {
  unverified: "M-2 -1.7 C-2 -4.2 2 -4.2 2 -1.7 C2 -0.3 0 -0.4 0 1 M0 3.4 v0.01",
  lastKnown: "M0 -3.5 V0 L2.6 1.6",
};

export function paintBadge(badge: Badge, palette: Palette, scale: number): Art {
  return paint(2 * BADGE_RADIUS, 2 * BADGE_RADIUS, scale, (brush) => {
    fill(brush, circle(BADGE_RADIUS), palette.halo);
    stroke(brush, circle(BADGE_RADIUS - 1), `${palette.ink}99`, 1);
    stroke(brush, new Path2D(SIGNS[badge]), palette.ink, 1.4);
  });
}
