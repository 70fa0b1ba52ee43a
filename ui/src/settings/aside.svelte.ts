// Starting afresh when the settings file cannot be used.

import { setSettingsAside } from "../node/calls";
import { asFailure } from "../node/client";
import { node } from "../state/node.svelte";

class Aside {
  /** Where the old file went, until the operator dismisses the news. */
  path: string | null = $state(null);
  /** Why it could not be moved. */
  problem: string | null = $state(null);

  async startAfresh(): Promise<void> {
    try {
      [this.path, this.problem] = [await setSettingsAside(), null];
      void node.run();
    } catch (error) {
      this.problem = asFailure(error).message;
    }
  }
}

export const aside = new Aside();
