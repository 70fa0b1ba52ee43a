// Lets repeated clicks on one spot step through everything that is stacked there.

import type { Point } from "./viewport";

/** CSS pixels that a hand may wander between clicks on the same spot. */
const SAME_SPOT = 8;

export class Stack {
  #last: Point | null = null;
  /** By uid rather than by count, because tracks and labels shift between clicks. */
  readonly #visited = new Set<string>();

  /** What to select. `uids` are under the pointer, the likeliest first; none is the empty map. */
  click(at: Point, uids: string[], selected: string | null): string | null {
    const again = this.#last && Math.hypot(at.x - this.#last.x, at.y - this.#last.y) <= SAME_SPOT;
    const exhausted = uids.every((uid) => this.#visited.has(uid));
    if (!again || exhausted || selected === null) this.#visited.clear();
    // A new round does not begin with what the last one ended on.
    if (again && selected !== null && uids.length > 1) this.#visited.add(selected);
    this.#last = at;

    const next = uids.find((uid) => !this.#visited.has(uid)) ?? null;
    if (next !== null) this.#visited.add(next);
    return next;
  }
}
