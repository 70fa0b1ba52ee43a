// The wipe of this laptop. It stops the node, so nothing here may depend on that.

import { tick } from "svelte";
import { wipe } from "../node/calls";
import { asFailure } from "../node/client";
import { consoleSession } from "../node/console/session";
import { DISCONNECTED } from "../node/console/socket";
import { IN_BROWSER } from "../node/platform";
import { node } from "../state/node.svelte";

class Wiping {
  /** There is no way back: a wipe that succeeds ends the program. */
  begun: boolean = $state(false);
  /** What the latest try could not erase. */
  problem: string | null = $state(null);
  /** How it ended, for a browser. The window closes with the program instead. */
  end: "done" | "unknown" | null = $state(null);

  async run(): Promise<void> {
    [this.begun, this.problem] = [true, null];
    node.reconnects = false;
    // The map remembers where it was looking, so it must close first.
    await tick();
    forgetView();
    try {
      await wipe();
      if (IN_BROWSER) this.end = "done";
    } catch (error) {
      if (error === DISCONNECTED) this.end = "unknown";
      else this.problem = asFailure(error).message;
    }
    if (this.end) consoleSession.signOut();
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
