// One of the operator's marks while it is open for editing.

import { send } from "../../messages/send";
import type { Mark, OwnMark, Sharing } from "../../node/api";
import { details } from "../../node/calls";
import { picture } from "../../state/picture";
import { view } from "../../state/view.svelte";

export class Editor {
  readonly #uid: string;
  #saved: OwnMark;
  /** Changes on their way to the node. The next builds on them, whatever a refresh brings. */
  #unsaved: OwnMark | null = $state.raw(null);
  #saves = Promise.resolve();

  constructor(uid: string, own: OwnMark) {
    this.#uid = uid;
    this.#saved = $state.raw(own);
  }

  get own(): OwnMark {
    return this.#unsaved ?? this.#saved;
  }

  /** Takes in what the node says of the mark. */
  refresh(own: OwnMark): void {
    this.#saved = own;
  }

  change(part: Partial<Mark>): void {
    this.#save({ ...this.own, mark: { ...this.own.mark, ...part } });
  }

  /** Sends the mark, also to those who have had it before. */
  share(sharing: Sharing): void {
    this.#save({ ...this.own, sharing });
  }

  #save(own: OwnMark): void {
    this.#unsaved = own;
    this.#saves = this.#saves.then(async () => {
      // A late edit must not bring back a mark that has been deleted.
      if (!picture.find(this.#uid)) return;
      await send({ type: "putMark", uid: this.#uid, mark: own.mark, sharing: own.sharing });
      // If the node cannot answer, the details panel says so.
      const stored = await details(this.#uid).catch(() => null);
      if (stored?.own) this.#saved = stored.own;
      if (stored && view.selected === this.#uid) view.details = stored;
      if (this.#unsaved === own) this.#unsaved = null;
    });
  }
}

/** The mark whose details are open. The map shows its handles. */
export const editing: { editor: Editor | null } = $state({ editor: null });
