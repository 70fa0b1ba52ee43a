// A press that counts only if it lasts.

/** Longer than any slip of the hand, and short enough for somebody in trouble. */
export const HOLD_MS = 1500;

export class Hold {
  /** "early" follows a press that was let go too soon. */
  state: "idle" | "held" | "early" = $state("idle");
  readonly #done: () => void;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(done: () => void) {
    this.#done = done;
  }

  press(): void {
    if (this.state === "held") return;
    this.state = "held";
    this.#timer = setTimeout(() => {
      this.state = "idle";
      this.#done();
    }, HOLD_MS);
  }

  release(): void {
    clearTimeout(this.#timer);
    if (this.state === "held") this.state = "early";
  }
}
