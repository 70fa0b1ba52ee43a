// The log's latest lines. Reading them needs no node, and outlasts the button that began it.

import { readLog } from "../node/calls";

class Viewer {
  /** The latest reading, oldest line first, or null while the dialog is closed. */
  lines: Promise<string[]> | null = $state.raw(null);

  read(): void {
    this.lines = readLog();
  }

  close(): void {
    this.lines = null;
  }
}

export const viewer = new Viewer();
