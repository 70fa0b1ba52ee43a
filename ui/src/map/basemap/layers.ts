// How the built-in world looks. It stays quiet, so that the picture on top of it stands out.

import type { ExpressionSpecification, LayerSpecification } from "maplibre-gl";
import type { Palette } from "../palette";
import { FONT_FAMILY } from "../symbols/art";

export const WORLD = "world";

/**
 * Coasts and borders are good to a kilometre or two, and lakes, rivers and provinces to several.
 * Each fades out over the zooms before these, rather than put a team on the wrong side of it.
 */
const FINE_LAST_ZOOM = 13;
const COARSE_LAST_ZOOM = 12;
const FADE_ZOOMS = 2;

/** From here on the errors are plain to see, and the map says so. */
export const ROUGH_ZOOM = 10;

/** Close up the sea pales to a hint, with no coastline: enough to tell offshore from inland. */
const SEA_HAZE = 0.5;

const DUE: ExpressionSpecification = ["<=", ["get", "minzoom"], ["zoom"]];

/** MapLibre takes the weight from the first name, and the letters from the first that exists. */
export const MEDIUM = [`${FONT_FAMILY} Medium`, FONT_FAMILY];
export const SEMIBOLD = [`${FONT_FAMILY} Semibold`, FONT_FAMILY];

export function basemapLayers(palette: Palette): LayerSpecification[] {
  const { water, land } = palette;
  return [
    { id: "sea", type: "background", paint: { "background-color": water } },
    {
      id: "haze",
      type: "background",
      paint: { "background-color": land, "background-opacity": fade(FINE_LAST_ZOOM, 0, SEA_HAZE) },
    },
    area("land", land),
    line("rivers", COARSE_LAST_ZOOM, palette.river, 1),
    { ...area("lakes", fade(COARSE_LAST_ZOOM, water, land)), maxzoom: COARSE_LAST_ZOOM },
    { ...line("lakes", COARSE_LAST_ZOOM, palette.coast, 0.7), id: "shores", minzoom: 3 },
    line("coasts", FINE_LAST_ZOOM, palette.coast, 0.9),
    line("provinces", COARSE_LAST_ZOOM, palette.province, 1),
    line("borders", FINE_LAST_ZOOM, palette.border, 1.1),
    placeDots(palette),
    placeNames(palette),
    countryNames(palette),
  ];
}

function fade<T extends string | number>(
  lastZoom: number,
  from: T,
  to: T,
): ExpressionSpecification {
  return ["interpolate", ["linear"], ["zoom"], lastZoom - FADE_ZOOMS, from, lastZoom, to];
}

function area(id: string, color: string | ExpressionSpecification): LayerSpecification {
  const paint = { "fill-color": color, "fill-antialias": false };
  return { id, type: "fill", source: WORLD, "source-layer": id, paint };
}

function line(id: string, maxzoom: number, color: string, width: number): LayerSpecification {
  return {
    id,
    type: "line",
    source: WORLD,
    "source-layer": id,
    maxzoom,
    paint: {
      "line-color": color,
      "line-width": ["interpolate", ["linear"], ["zoom"], 1, 0.6 * width, 8, 1.3 * width],
      "line-opacity": fade(maxzoom, 1, 0),
    },
  };
}

function placeDots(palette: Palette): LayerSpecification {
  return {
    id: "place-dots",
    type: "circle",
    source: WORLD,
    "source-layer": "places",
    filter: DUE,
    maxzoom: FINE_LAST_ZOOM,
    paint: {
      "circle-color": palette.placeName,
      "circle-radius": ["step", ["get", "magnitude"], 1.5, 6, 2.25],
      "circle-opacity": fade(FINE_LAST_ZOOM, 0.8, 0),
    },
  };
}

function placeNames(palette: Palette): LayerSpecification {
  return {
    id: "places",
    type: "symbol",
    source: WORLD,
    "source-layer": "places",
    filter: DUE,
    layout: {
      "text-field": ["get", "name"],
      "text-font": MEDIUM,
      // `magnitude` is the power of ten of the population.
      "text-size": ["step", ["get", "magnitude"], 11, 5, 12, 6, 13.5],
      "text-variable-anchor": ["bottom", "top"],
      "text-radial-offset": 0.4,
      "text-padding": 3,
      "text-max-width": 8,
    },
    paint: {
      "text-color": palette.placeName,
      "text-halo-color": palette.land,
      "text-halo-width": 1.2,
    },
  };
}

function countryNames(palette: Palette): LayerSpecification {
  return {
    id: "countries",
    type: "symbol",
    source: WORLD,
    "source-layer": "countries",
    filter: DUE,
    maxzoom: 9,
    layout: {
      "text-field": ["get", "name"],
      "text-font": SEMIBOLD,
      "text-size": ["interpolate", ["linear"], ["zoom"], 1, 9.5, 6, 13],
      "text-transform": "uppercase",
      "text-letter-spacing": 0.12,
      "text-max-width": 7,
      "text-padding": 4,
      "symbol-sort-key": ["get", "minzoom"],
    },
    paint: {
      "text-color": palette.countryName,
      "text-halo-color": palette.land,
      "text-halo-width": 1,
    },
  };
}
