// The wipe of this laptop. It stops the node, so nothing here may depend on that.

import { tick } from "svelte";
import { wipe } from "../node/calls";
import { asFailure } from "../node/client";

class Wiping {
  /** There is no way back: a wipe that succeeds ends the program. */
  begun: boolean = $state(false);
  /** What the latest try could not erase. */
  problem: string | null = $state(null);

  async run(): Promise<void> {
    [this.begun, this.problem] = [true, null];
    // The map remembers where it was looking, so it must close first.
    await tick();
    forgetView();
    await wipe().catch((error) => (this.problem = asFailure(error).message));
  }
}

function forgetView(): void {
  try {
    localStorage.clear();
  } catch {
    // Storage that is off holds nothing.
  }
}

export const wiping = new Wiping();
