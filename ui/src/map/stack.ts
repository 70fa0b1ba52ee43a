// Lets repeated clicks on one spot step through everything that is stacked there.

import type { Point } from "./viewport";

/** CSS pixels that a hand may wander between clicks on the same spot. */
const SAME_SPOT = 8;

export class Stack {
  #last: Point | null = null;
  /** Oldest first. By uid rather than by count, because tracks and labels shift between clicks. */
  #visited: string[] = [];

  /** What to select. `uids` are under the pointer, the likeliest first; none is the empty map. */
  click(at: Point, uids: string[], selected: string | null): string | null {
    const again = this.#last && Math.hypot(at.x - this.#last.x, at.y - this.#last.y) <= SAME_SPOT;
    const visited = again && selected ? this.#visited.filter((uid) => uids.includes(uid)) : [];
    const next = uids.find((uid) => !visited.includes(uid)) ?? visited.shift() ?? null;
    this.#last = at;
    this.#visited = next === null ? [] : [...visited, next];
    return next;
  }
}
