// Finds room at the map's edge for an arrow toward something out of sight.

import type { Point } from "../viewport";

/** A rectangle by its middle, in CSS pixels. */
export interface Box extends Point {
  width: number;
  height: number;
}

export const ARROW = { width: 156, height: 46 };

/** CSS pixels kept free round an arrow. */
const GAP = 8;

/** The shifts to try when an arrow's place is taken, the smallest first. */
const STEPS = Array.from({ length: 41 }, (_, index) => (index - 20) * 16);
const SHIFTS = STEPS.flatMap((x) => STEPS.map((y) => ({ x, y }))).sort(
  (one, other) => Math.hypot(one.x, one.y) - Math.hypot(other.x, other.y),
);

export function covers(box: Box, { x, y }: Point): boolean {
  return Math.abs(x - box.x) <= box.width / 2 && Math.abs(y - box.y) <= box.height / 2;
}

/** As near as `taken` allows to where the line from the map's middle to `target` leaves it. */
export function placeArrow(target: Point, map: Box, taken: Box[]): Box {
  const room = grown(map, -1);
  const [right, down] = [target.x - map.x, target.y - map.y];
  const share = Math.min(1, room.width / 2 / Math.abs(right), room.height / 2 / Math.abs(down));
  const edge = { x: Math.round(map.x + right * share), y: Math.round(map.y + down * share) };
  const inside = { ...room, width: room.width + 2, height: room.height + 2 };
  const barred = taken.map((box) => grown(box, 1));

  for (const shift of SHIFTS) {
    const at = { x: edge.x + shift.x, y: edge.y + shift.y };
    if (covers(inside, at) && !barred.some((box) => covers(box, at))) return { ...at, ...ARROW };
  }
  // An arrow in the way is better than an alert with none.
  return { ...edge, ...ARROW };
}

/** Grown or shrunk by an arrow and its gap, so that only the arrow's middle need be tested. */
function grown(box: Box, sign: 1 | -1): Box {
  const width = box.width + sign * (ARROW.width + 2 * GAP);
  return { ...box, width, height: box.height + sign * (ARROW.height + 2 * GAP) };
}
