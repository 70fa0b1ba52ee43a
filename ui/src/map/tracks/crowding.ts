// Decides how large tracks are drawn, from how many share the screen.

export type Size = "full" | "small" | "dot";

/** A size is given up when a track has fewer square CSS pixels of screen than this to itself. */
const LEAST_ROOM = { full: 4500, small: 1200 };

/** Growing back takes this much more room, so that a count near a limit does not flicker. */
const SLACK = 1.25;

export function sizeFor(count: number, screenArea: number, previous: Size): Size {
  const room = screenArea / count;
  if (room >= LEAST_ROOM.full * (previous === "full" ? 1 : SLACK)) return "full";
  if (room >= LEAST_ROOM.small * (previous === "dot" ? SLACK : 1)) return "small";
  return "dot";
}

/** CSS pixels across a dot. They shrink further as they come to cover the screen. */
export function dotDiameter(count: number, screenArea: number): number {
  return Math.max(4, Math.min(8, Math.sqrt(screenArea / count) * 0.65));
}
