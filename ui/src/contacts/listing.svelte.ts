// What the contact list shows. It outlives the list, so that coming back finds it as it was left.

import { createSubscriber } from "svelte/reactivity";
import type { EntityKind } from "../node/api";
import { picture, type Entity } from "../state/picture";
import { Roster, type Matches } from "./roster";

/** However fast entities come and go, the list is rebuilt at most once in this time. */
const REBUILD_MS = 250;

const roster = new Roster();
roster.note({ described: [...picture.entities.values()], removed: [] });

let onchange: (() => void) | null = null;
picture.subscribe((change) => roster.note(change) && onchange?.());

const watchRoster = createSubscriber((update) => {
  let timer: ReturnType<typeof setTimeout> | undefined;
  onchange = () => {
    timer ??= setTimeout(() => {
      timer = undefined;
      update();
    }, REBUILD_MS);
  };
  return () => {
    onchange = null;
    clearTimeout(timer);
  };
});

class Listing {
  query: string = $state("");
  /** Null for every kind. */
  kind: EntityKind | null = $state(null);
  /** The row that the arrow keys are on. An entity, not an index, so that arrivals do not move it. */
  cursor: Entity | null = $state.raw(null);
  scrollTop: number = $state(0);

  narrow(query: string, kind: EntityKind | null): void {
    this.query = query;
    this.kind = kind;
    this.cursor = null;
    this.scrollTop = 0;
  }

  /** An effect that calls this runs again when the answer changes. */
  matches(): Matches {
    watchRoster();
    return roster.search(this.query, this.kind);
  }
}

export const listing = new Listing();
