// Serves the built-in world to MapLibre, from the archive that ships inside the app.

import { addProtocol, type VectorSourceSpecification } from "maplibre-gl";
import { TileArchive } from "./archive";
import archiveUrl from "./data/world.tiles?url";

const SCHEME = "world";
const PREFIX = `${SCHEME}://`;

export const WORLD_SOURCE: VectorSourceSpecification = { type: "vector", url: `${PREFIX}tilejson` };

let archive: Promise<TileArchive> | undefined;

export function serveWorld(): void {
  const opened = (archive ??= openArchive());
  addProtocol(SCHEME, async ({ url }) => {
    const world = await opened;
    if (url !== WORLD_SOURCE.url) return { data: world.tile(url.slice(PREFIX.length)) };
    return { data: { tiles: [`${PREFIX}{z}/{x}/{y}`], maxzoom: world.maxZoom } };
  });
}

async function openArchive(): Promise<TileArchive> {
  const response = await fetch(archiveUrl);
  return new TileArchive(await response.arrayBuffer());
}
