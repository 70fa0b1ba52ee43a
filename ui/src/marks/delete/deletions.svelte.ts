// What the operator has just deleted, so that it can be brought back.

import { send } from "../../messages/send";
import type { Described, Sharing } from "../../node/api";
import { selectOnArrival } from "../place";

/** Whose maps it goes from. Somebody else's item only ever goes from this one. */
export type Scope = Sharing["type"] | "foreign";

export interface Deletion {
  uid: string;
  label: string;
  scope: Scope;
}

class Deletions {
  /** The one that the toast shows. */
  announced: Deletion | null = $state.raw(null);

  async delete({ uid, label }: Described, scope: Scope): Promise<boolean> {
    if (!(await send({ type: "delete", uid }))) return false;
    this.announced = { uid, label, scope };
    return true;
  }

  async undo(): Promise<void> {
    const latest = this.announced;
    this.announced = null;
    if (latest && (await send({ type: "undoDelete", uid: latest.uid })))
      selectOnArrival(latest.uid);
  }
}

export const deletions = new Deletions();
