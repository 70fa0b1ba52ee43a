// A check of this laptop. It needs no node, and outlasts the button that began it.

import type { Finding } from "../node/api";
import { doctor } from "../node/calls";

class Checkup {
  /** The latest check, or null while its dialog is closed. */
  findings: Promise<Finding[]> | null = $state.raw(null);

  begin(): void {
    this.findings = doctor();
  }

  close(): void {
    this.findings = null;
  }
}

export const checkup = new Checkup();
