// The selected entity as reactive state, and the calls that keep `view.details` current.

import { failures } from "../messages/failures.svelte";
import type { LatLon } from "../node/api";
import { details } from "../node/calls";
import { asFailure } from "../node/client";
import { picture, type Entity } from "../state/picture";
import { view } from "../state/view.svelte";
import { Refresher } from "./refresher";

/** Nothing tells the window when a mark that was waiting has gone, so it asks. */
const WAITING_CHECK_MS = 1000;

const refresher = new Refresher(
  details,
  (uid, answer) => {
    if (uid === view.selected) view.details = answer;
  },
  (error) => failures.report("Could not read the details", asFailure(error).message),
);

class Selection {
  /** A copy of the selected entity, as it was last seen. */
  entity: Entity | null = $state.raw(null);
  /** It has left the picture. It stays selected, in case a new report brings it back. */
  gone: boolean = $state(false);

  /** Follows the selection for as long as the calling component lives. */
  keepCurrent(operator: () => LatLon | null): void {
    // Every status brings a new object, but range and bearing change only with the numbers.
    const origin = $derived(`${operator()?.lat} ${operator()?.lon}`);

    $effect.pre(() => {
      const uid = view.selected;
      this.entity = null;
      if (uid === null) return;

      let live = this.#read(uid);
      return picture.subscribe(({ moved }) => {
        const found = picture.find(uid);
        if (found !== live || (found && moved.includes(found))) live = this.#read(uid);
      });
    });

    $effect(() => {
      void origin;
      refresher.refresh(this.gone ? null : (this.entity?.summary.uid ?? null));
    });

    $effect(() => {
      if (!view.details?.own?.waiting) return;
      const timer = setInterval(() => refresher.refresh(view.selected), WAITING_CHECK_MS);
      return () => clearInterval(timer);
    });
  }

  #read(uid: string): Entity | undefined {
    const found = picture.find(uid);
    this.gone = !found;
    if (found) {
      this.entity = { ...found };
    } else {
      view.details = null;
      view.following = false;
    }
    return found;
  }
}

export const selection = new Selection();
