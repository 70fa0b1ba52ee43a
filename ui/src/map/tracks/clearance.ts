// Keeps labels off each other and off symbols, with a coarse grid of the screen that is taken.

import type { Point } from "../viewport";

/** CSS pixels. Finer wastes less room between labels; coarser is quicker. */
const CELL = 4;

/** A rectangle by its middle, in CSS pixels. */
export interface Box extends Point {
  width: number;
  height: number;
}

/** How firmly room is held. A label may cover only what is held less firmly than it asks. */
export const HOLD = { loose: 1, firm: 2 } as const;
export type Hold = (typeof HOLD)[keyof typeof HOLD];

export class Clearance {
  readonly #columns: number;
  readonly #rows: number;
  readonly #taken: Uint8Array;

  constructor(width: number, height: number) {
    this.#columns = Math.ceil(width / CELL);
    this.#rows = Math.ceil(height / CELL);
    this.#taken = new Uint8Array(this.#columns * this.#rows);
  }

  /** Take loose room first: a later hold replaces an earlier one. */
  take(box: Box, hold: Hold): void {
    const { left, right, top, bottom } = cellsOf(box);
    const [from, to] = [Math.max(0, left), Math.min(this.#columns, right)];
    if (from >= to) return;
    for (let row = Math.max(0, top); row < Math.min(this.#rows, bottom); row++) {
      this.#taken.fill(hold, row * this.#columns + from, row * this.#columns + to);
    }
  }

  /** Whether the box is wholly on screen, and none of it is held as firmly as `hold`. */
  isFree(box: Box, hold: Hold): boolean {
    const { left, right, top, bottom } = cellsOf(box);
    if (left < 0 || top < 0 || right > this.#columns || bottom > this.#rows) return false;
    for (let row = top; row < bottom; row++) {
      for (let column = left; column < right; column++) {
        if ((this.#taken[row * this.#columns + column] ?? 0) >= hold) return false;
      }
    }
    return true;
  }
}

/** The places for a label round a mark that reaches `radius` from `at`, the best first. */
export function placesAround(at: Point, radius: number, width: number, height: number): Box[] {
  // With no mark beside it to explain it, a label moved sideways would name something else.
  if (radius === 0)
    return [0, 1, -1].map((row) => ({ x: at.x, y: at.y + row * (height + 1), width, height }));

  const [across, down] = [radius + width / 2 + 1, radius + height / 2 + 1];
  return [
    { x: at.x, y: at.y + down, width, height },
    { x: at.x, y: at.y - down, width, height },
    { x: at.x + across, y: at.y, width, height },
    { x: at.x - across, y: at.y, width, height },
  ];
}

/** Edges round to the nearest grid line, so boxes that do not overlap never share a cell. */
function cellsOf({
  x,
  y,
  width,
  height,
}: Box): Record<"left" | "right" | "top" | "bottom", number> {
  return {
    left: Math.round((x - width / 2) / CELL),
    right: Math.round((x + width / 2) / CELL),
    top: Math.round((y - height / 2) / CELL),
    bottom: Math.round((y + height / 2) / CELL),
  };
}
