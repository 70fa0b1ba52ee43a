// Cuts layers into vector tiles now, so that the window need not at every start, and packs them
// into one file. `src/map/basemap/archive.ts` reads it and describes the layout.

import { GeoJSONVT } from "@maplibre/geojson-vt";
import { fromGeojsonVt } from "@maplibre/vt-pbf";

/** A unit of these tiles is under 80 m, finer than the data. The map enlarges them from here on. */
const MAX_ZOOM = 6;
const EXTENT = 8192;
/** Tile units in a screen pixel. */
const PIXEL = EXTENT / 512;

/** `layers` holds an array of GeoJSON features for each name. `minzoom` keeps one out of tiles. */
export function packArchive(layers) {
  const options = { maxZoom: MAX_ZOOM, extent: EXTENT, tolerance: 0.6 * PIXEL, buffer: 4 * PIXEL };
  const indexes = Object.entries(layers).map(([name, features]) => ({
    name,
    index: new GeoJSONVT({ type: "FeatureCollection", features }, options),
  }));

  const tiles = {};
  const bodies = [];
  let offset = 0;
  for (const [z, x, y] of addresses()) {
    const body = cutTile(indexes, z, x, y);
    if (body.length === 0) continue;
    tiles[`${z}/${x}/${y}`] = [offset, body.length];
    bodies.push(body);
    offset += body.length;
  }

  const directory = Buffer.from(JSON.stringify({ maxZoom: MAX_ZOOM, tiles }));
  const header = Buffer.alloc(4);
  header.writeUInt32LE(directory.length);
  return Buffer.concat([header, directory, ...bodies]);
}

function* addresses() {
  for (let z = 0; z <= MAX_ZOOM; z++) {
    for (let x = 0; x < 2 ** z; x++) {
      for (let y = 0; y < 2 ** z; y++) yield [z, x, y];
    }
  }
}

function cutTile(indexes, z, x, y) {
  const wanted = ({ tags }) => z === MAX_ZOOM || (tags?.minzoom ?? 0) <= z;
  const layers = indexes
    .map(({ name, index }) => [name, { features: index.getTile(z, x, y)?.features.filter(wanted) }])
    .filter(([, { features }]) => features?.length);
  return fromGeojsonVt(Object.fromEntries(layers), { version: 2, extent: EXTENT });
}
