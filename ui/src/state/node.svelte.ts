// The connection to the node: its latest status, and the loop that keeps the picture current.

import type { Failure, Status } from "../node/api";
import { connect } from "../node/calls";
import { asFailure, readBatch } from "../node/client";
import { consoleSession } from "../node/console/session";
import { DISCONNECTED } from "../node/console/socket";
import { picture } from "./picture";

const RECONNECT_PAUSE_MS = 2000;

class NodeState {
  /** Null until the first batch arrives. */
  status: Status | null = $state.raw(null);
  /** Why the node did not start, stopped, or cannot be reached. `run` tries again. */
  failure: Failure | null = $state.raw(null);
  /** A browser connects again by itself while this holds. */
  reconnects = true;

  #isRunning = false;
  #retry: ReturnType<typeof setTimeout> | undefined;

  constructor() {
    // A node that quits first says that it has stopped, which ends the loop. The socket closes later.
    consoleSession.onclose = () => {
      if (!this.#isRunning && !this.isDisconnected) this.#fail(DISCONNECTED);
    };
  }

  /** The console cannot be reached, or has refused this page. */
  get isDisconnected(): boolean {
    return this.failure === DISCONNECTED || this.failure?.code === "wrongLogin";
  }

  async run(): Promise<void> {
    if (this.#isRunning) return;
    this.#isRunning = true;
    clearTimeout(this.#retry);
    try {
      await connect();
      picture.clear();
      for (;;) {
        const batch = await readBatch();
        if (batch.changes.status) this.status = batch.changes.status;
        // Not before, or the old status would be shown as if it were live.
        this.failure = null;
        picture.apply(batch);
      }
    } catch (error) {
      this.#isRunning = false;
      this.#fail(asFailure(error));
    }
  }

  #fail(failure: Failure): void {
    this.failure = failure;
    if (failure === DISCONNECTED && this.reconnects) {
      this.#retry = setTimeout(() => void this.run(), RECONNECT_PAUSE_MS);
    }
  }
}

export const node = new NodeState();
