// The MapLibre style: the world, with figures on top. Themes differ only in paint.

import type { LayerSpecification, Map as MapLibre, StyleSpecification } from "maplibre-gl";
import { basemapLayers, WORLD } from "./basemap/layers";
import { WORLD_SOURCE } from "./basemap/source";
import { collection } from "./figures/features";
import { figureLayers, FIGURES, TRAIL } from "./figures/layers";
import { GRID, gridLayers } from "./grid/layers";
import type { Palette } from "./palette";

type PaintProperty = Parameters<MapLibre["setPaintProperty"]>[1];

export function mapStyle(palette: Palette): StyleSpecification {
  return {
    version: 8,
    // A fade from daylight to night would shine in the operator's eyes for that much longer.
    transition: { duration: 0 },
    sources: {
      [WORLD]: WORLD_SOURCE,
      // The usual tolerance shows corners on a small circle.
      [FIGURES]: { type: "geojson", data: collection([]), tolerance: 0.1 },
      [GRID]: { type: "geojson", data: collection([]), maxzoom: 20 },
      [TRAIL]: { type: "geojson", data: collection([]) },
    },
    layers: layers(palette),
  };
}

export function recolor(map: MapLibre, palette: Palette): void {
  repaint(map, layers(palette));
}

/** Gives layers that are on the map the paint of these. */
export function repaint(map: MapLibre, painted: LayerSpecification[]): void {
  for (const { id, paint = {} } of painted) {
    for (const [name, value] of Object.entries(paint)) {
      map.setPaintProperty(id, name as PaintProperty, value);
    }
  }
}

function layers(palette: Palette): LayerSpecification[] {
  return [...basemapLayers(palette), ...gridLayers(palette), ...figureLayers(palette)];
}
