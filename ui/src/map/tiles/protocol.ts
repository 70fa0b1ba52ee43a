// Serves the layers' tiles to MapLibre, from the node.

import { addProtocol, setMaxParallelImageRequests } from "maplibre-gl";
import { tile } from "../../node/calls";

const SCHEME = "layer";

/** Several screenfuls, so that a server that hangs does not hold up a map on the disk. */
const TILES_AT_ONCE = 96;

export function tileTemplate(layer: number, set: number): string {
  return `${SCHEME}://${layer}/${set}/{z}/{x}/{y}`;
}

export function serveLayers(): void {
  setMaxParallelImageRequests(TILES_AT_ONCE);
  addProtocol(SCHEME, async ({ url }) => {
    const [layer = 0, set = 0, z = 0, x = 0, y = 0] = url.match(/\d+/g)?.map(Number) ?? [];
    const data = await tile(layer, set, [z, x, y]);
    // Told that an image is missing, MapLibre enlarges a coarser one.
    if (data.byteLength === 0) throw Object.assign(new Error("no such tile"), { status: 404 });
    return { data };
  });
}
