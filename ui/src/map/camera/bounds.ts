// The smallest box around some places, which may lie across the antimeridian.

import type { Bounds as Extent, LatLon } from "../../node/api";
import { hasPosition, type Entity } from "../../state/picture";
import { MAX_LATITUDE, wrapLongitude } from "../viewport";

/** `east` runs on past 180 when the box crosses the antimeridian. */
export type Bounds = [west: number, south: number, east: number, north: number];

export function boxOf({ west, south, east, north }: Extent): Bounds {
  return [west, onMap(south), east < west ? east + 360 : east, onMap(north)];
}

/** An entity's position, and the whole of its figure. */
export function placesOf(entity: Entity): LatLon[] {
  const points = entity.summary.figure?.paths.flatMap((path) => path.points) ?? [];
  const figure = points.map(([lon, lat]) => ({ lat, lon }));
  return hasPosition(entity) ? [entity, ...figure] : figure;
}

export function boundsOf(places: LatLon[]): Bounds | null {
  const lons = Float64Array.from(places, ({ lon }) => wrapLongitude(lon)).sort();
  const last = lons.at(-1);
  if (last === undefined) return null;

  // The box is the world without its widest empty stretch of longitude.
  let [west, gap, previous] = [last, 0, last - 360];
  for (const lon of lons) {
    if (lon - previous > gap) [west, gap] = [lon, lon - previous];
    previous = lon;
  }

  const south = places.reduce((least, { lat }) => Math.min(least, lat), 90);
  const north = places.reduce((most, { lat }) => Math.max(most, lat), -90);
  return [west, onMap(south), west + Math.max(0, 360 - gap), onMap(north)];
}

function onMap(lat: number): number {
  return Math.max(-MAX_LATITUDE, Math.min(MAX_LATITUDE, lat));
}
