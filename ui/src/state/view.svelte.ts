// What the operator is looking at. The map and the panels meet here and nowhere else.

import type { Bounds, EntityReport, LatLon } from "../node/api";

/** The next click on the map gives a position instead of selecting. */
export interface Pick {
  /** Shown over the map, such as "Click where you are". */
  prompt: string;
  /** Called once; with null if the operator cancels. */
  done: (position: LatLon | null) => void;
}

/** Somewhere for the camera to go. */
export type Destination =
  | { uid: string }
  | { position: LatLon; zoom?: number }
  | { bounds: Bounds; leastZoom: number }
  | "everything";

class View {
  /** The uid of the selected entity. */
  selected: string | null = $state(null);
  /** Rises whenever an entity is selected, even the one that already is. */
  selections: number = $state(0);
  /** The selected entity's details, kept current by the details panel. The map draws the trail. */
  details: EntityReport | null = $state.raw(null);
  /** The camera stays on the selected entity, until the operator drags the map. */
  following: boolean = $state(false);
  pick: Pick | null = $state.raw(null);
  /** The map goes there, then sets this back to null. */
  destination: Destination | null = $state.raw(null);
  /** False when there is no WebGL, so that nothing offers a click on the map. */
  mapWorks: boolean = $state(true);

  select(uid: string | null): void {
    if (uid !== null) this.selections += 1;
    if (uid === this.selected) return;
    this.selected = uid;
    this.details = null;
    this.following = false;
  }
}

export const view = new View();
