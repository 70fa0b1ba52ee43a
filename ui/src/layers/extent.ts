// Takes the map to what a layer covers.

import { WORLD_PIXELS } from "../map/viewport";
import type { Bounds, TileSet } from "../node/api";
import { view } from "../state/view.svelte";

/** It stops no further out than the first zoom at which some of `sets` are drawn. */
export function showExtent(bounds: Bounds, sets: TileSet[] = []): void {
  const firsts = sets.map(({ content, minZoom }) =>
    content.type === "raster" ? minZoom - Math.log2(WORLD_PIXELS / content.size) : minZoom,
  );
  view.destination = { bounds, leastZoom: firsts.length > 0 ? Math.min(...firsts) : 0 };
}
