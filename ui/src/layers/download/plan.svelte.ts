// The area that the operator is marking out to download.

import { finishPick } from "../../map/pointer";
import { wrapLongitude } from "../../map/viewport";
import type { Bounds, LatLon } from "../../node/api";
import { view, type Pick } from "../../state/view.svelte";

class Plan {
  /** The id of the online layer. Null while nothing is being planned. */
  layer: number | null = $state(null);
  /** The first corner, until the second is given. */
  corner: LatLon | null = $state.raw(null);
  bounds: Bounds | null = $state.raw(null);
  #pick: Pick | null = null;

  draw(layer: number): void {
    finishPick(null);
    [this.layer, this.bounds] = [layer, null];
    this.#ask("Click one corner of the area", (first) => {
      this.corner = first;
      this.#ask("Click the opposite corner", (second) => (this.bounds = boxBetween(first, second)));
    });
  }

  close(): void {
    if (view.pick === this.#pick) finishPick(null);
    this.layer = this.bounds = null;
  }

  #ask(prompt: string, take: (position: LatLon) => void): void {
    const done = (position: LatLon | null): void => {
      this.corner = null;
      if (position) take(position);
    };
    view.pick = this.#pick = { prompt, done };
  }
}

/** It goes the short way round, which may be across the antimeridian. */
export function boxBetween(one: LatLon, other: LatLon): Bounds {
  const [west, east] = wrapLongitude(other.lon - one.lon) >= 0 ? [one, other] : [other, one];
  const [south, north] = [Math.min(one.lat, other.lat), Math.max(one.lat, other.lat)];
  return { west: west.lon, south, east: east.lon, north };
}

export const plan = new Plan();
