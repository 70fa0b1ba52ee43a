// The connection to the node: its latest status, and the loop that keeps the picture current.

import type { Failure, Status } from "../node/api";
import { connect } from "../node/calls";
import { asFailure, readBatch } from "../node/client";
import { picture } from "./picture";

class NodeState {
  /** Null until the first batch arrives. */
  status: Status | null = $state.raw(null);
  /** Why the node did not start, or stopped. `run` tries again. */
  failure: Failure | null = $state.raw(null);

  async run(): Promise<void> {
    this.failure = null;
    try {
      await connect();
      picture.clear();
      for (;;) {
        const batch = await readBatch();
        if (batch.changes.status) this.status = batch.changes.status;
        picture.apply(batch);
      }
    } catch (error) {
      this.failure = asFailure(error);
    }
  }
}

export const node = new NodeState();
