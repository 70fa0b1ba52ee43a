// What the operator has deleted, newest last, so that it can be brought back.

import { send } from "../../messages/send";
import type { Sharing, Summary } from "../../node/api";
import { selectOnArrival } from "../place";

/** As many as the node keeps. */
const UNDO_DEPTH = 64;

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
  #undoable: Deletion[] = [];

  async delete({ uid, label }: Summary, scope: Scope): Promise<boolean> {
    if (!(await send({ type: "delete", uid }))) return false;
    this.announced = { uid, label, scope };
    const others = this.#undoable.filter((deletion) => deletion.uid !== uid);
    this.#undoable = [...others, this.announced].slice(-UNDO_DEPTH);
    return true;
  }

  async undo(): Promise<void> {
    const latest = this.#undoable.pop();
    this.announced = null;
    if (latest && (await send({ type: "undoDelete", uid: latest.uid })))
      selectOnArrival(latest.uid);
  }
}

export const deletions = new Deletions();
