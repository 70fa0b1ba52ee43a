// Keeps the node's measurement of a changing line current.

import { Refresher } from "../details/refresher";
import { failures } from "../messages/failures.svelte";
import type { LatLon, RangeBearing } from "../node/api";
import { measure } from "../node/calls";
import { asFailure } from "../node/client";

export class Survey {
  /** The way from each point to the next. */
  legs: RangeBearing[] = $state.raw([]);
  readonly metres = $derived(this.legs.reduce((sum, leg) => sum + leg.metres, 0));

  /** Follows `points` for as long as the calling component lives. */
  constructor(points: () => LatLon[]) {
    let latest: LatLon[] = [];
    const refresher = new Refresher(
      async () => (latest.length < 2 ? [] : measure(latest)),
      (_, legs) => (this.legs = legs),
      (error) => failures.report("Could not measure", asFailure(error).message),
    );
    $effect(() => {
      latest = points();
      refresher.refresh("line");
    });
  }
}
