// How figures and the selection's trail look.

import type {
  ExpressionSpecification,
  LayerSpecification,
  LineLayerSpecification,
} from "maplibre-gl";
import type { Palette } from "../palette";

export const FIGURES = "figures";
export const TRAIL = "trail";

export const FILL_LAYER = "figure-fills";
/** Under every line, solid or dashed, so clicks are tested against it. */
export const CASING_LAYER = "figure-casings";
export const SELECTION_LAYER = "figure-selection";

const IS_LINE: ExpressionSpecification = ["==", ["geometry-type"], "LineString"];
const ROUND = { "line-cap": "round", "line-join": "round" } as const;

export function linesOf(uid: string | null): ExpressionSpecification {
  return ["all", IS_LINE, ["==", ["get", "uid"], uid ?? false]];
}

export function figureLayers(palette: Palette): LayerSpecification[] {
  const stroke: LineLayerSpecification["paint"] = {
    "line-color": ["get", "color"],
    "line-width": ["get", "width"],
    "line-opacity": ["get", "opacity"],
  };
  return [
    {
      id: FILL_LAYER,
      type: "fill",
      source: FIGURES,
      filter: ["==", ["geometry-type"], "Polygon"],
      paint: {
        "fill-color": ["get", "color"],
        "fill-opacity": ["get", "opacity"],
        "fill-antialias": false,
      },
    },
    line(SELECTION_LAYER, linesOf(null), {
      "line-color": palette.accent,
      "line-width": ["+", ["get", "width"], 10],
      "line-opacity": 0.45,
    }),
    line(CASING_LAYER, IS_LINE, {
      "line-color": ["get", "casing"],
      "line-width": ["+", ["get", "width"], 2],
      "line-opacity": ["*", ["get", "opacity"], 0.65],
    }),
    line("figure-lines", ["all", IS_LINE, ["!", ["get", "dashed"]]], stroke),
    line("figure-dashes", ["all", IS_LINE, ["get", "dashed"]], {
      ...stroke,
      "line-dasharray": [2, 2.5],
    }),
    {
      id: TRAIL,
      type: "line",
      source: TRAIL,
      layout: ROUND,
      paint: { "line-color": palette.accent, "line-width": 3, "line-dasharray": [0, 2] },
    },
  ];
}

function line(
  id: string,
  filter: ExpressionSpecification,
  paint: LineLayerSpecification["paint"],
): LayerSpecification {
  return { id, type: "line", source: FIGURES, filter, layout: ROUND, paint };
}
