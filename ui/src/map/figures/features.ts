// Turns figures and trails into GeoJSON.

import type { Feature, FeatureCollection, Geometry } from "geojson";
import type { Described, LatLon, Path } from "../../node/api";
import { brightness, channels } from "../color";
import { STALE_OPACITY } from "../gl/tone";
import { shown, type Palette } from "../palette";
import { wrapLongitude } from "../viewport";

/** CSS pixels. A line from the network can neither vanish nor cover the map. */
const LEAST_WIDTH = 1;
const MOST_WIDTH = 12;

/** A line this close to the land in brightness gets a casing that stands out from both. */
const LEAST_CONTRAST = 0.15;

/** A fill never quite hides what is under it, and at night gives off little light. */
const MOST_FILL_OPACITY = { day: 0.6, night: 0.18 };

export function collection(features: Feature[]): FeatureCollection {
  return { type: "FeatureCollection", features };
}

/** A line for each path of a shape, and a polygon for each that is filled. */
export function figureFeatures({ uid, figure, stale }: Described, palette: Palette): Feature[] {
  const opacity = stale ? STALE_OPACITY : 1;
  return (figure?.paths ?? []).flatMap((path) => {
    const { points, closed, fill, dashed } = path;
    if (points.length < 2) return [];
    const line = feature(
      { type: "LineString", coordinates: points },
      {
        uid,
        opacity,
        dashed,
        color: shown(path.stroke, palette),
        casing: casingOf(path, palette),
        width: Math.max(LEAST_WIDTH, Math.min(MOST_WIDTH, path.width)),
      },
    );
    if (!closed || !fill || channels(fill)[3] === 0) return [line];

    const most = palette.redOnly ? MOST_FILL_OPACITY.night : MOST_FILL_OPACITY.day;
    const paint = {
      color: shown(fill.slice(0, 7), palette),
      opacity: opacity * Math.min(most, channels(fill)[3] / 255),
    };
    return [feature({ type: "Polygon", coordinates: [points] }, { uid, ...paint }), line];
  });
}

export function trailFeatures(trail: LatLon[]): Feature[] {
  let previous = trail[0]?.lon ?? 0;
  const coordinates = trail.map(({ lat, lon }) => [(previous = wrapLongitude(lon, previous)), lat]);
  return coordinates.length < 2 ? [] : [feature({ type: "LineString", coordinates }, {})];
}

function casingOf({ stroke }: Path, palette: Palette): string {
  const faint = Math.abs(brightness(stroke) - brightness(palette.land)) < LEAST_CONTRAST;
  return faint && !palette.redOnly ? palette.ink : palette.halo;
}

function feature(geometry: Geometry, properties: Feature["properties"]): Feature {
  return { type: "Feature", geometry, properties };
}
