// How the MGRS grid looks. It has an edge, because it may lie on a map of any colour.

import type { ExpressionSpecification, LayerSpecification } from "maplibre-gl";
import { SEMIBOLD } from "../basemap/layers";
import type { Palette } from "../palette";

export const GRID = "grid";
/** The lowest of its layers. */
export const GRID_EDGES = "grid-edges";

export function gridLayers({ grid, halo }: Palette): LayerSpecification[] {
  const line = (id: string, color: string, width: number, opacity: number): LayerSpecification => {
    const wide: ExpressionSpecification = ["+", ["get", "weight"], width];
    const paint = { "line-color": color, "line-width": wide, "line-opacity": opacity };
    return { id, type: "line", source: GRID, filter: ["has", "weight"], paint };
  };
  return [
    line(GRID_EDGES, halo, 2.6, 0.4),
    line("grid-lines", grid, 0.9, 0.75),
    {
      id: "grid-labels",
      type: "symbol",
      source: GRID,
      filter: ["has", "text"],
      layout: { "text-field": ["get", "text"], "text-font": SEMIBOLD, "text-size": 12 },
      paint: { "text-color": grid, "text-halo-color": halo, "text-halo-width": 2 },
    },
  ];
}
