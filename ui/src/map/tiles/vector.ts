// Turns the roles into MapLibre layers for one set of vector tiles. Themes differ only in paint.

import type { ExpressionSpecification as Expression, LayerSpecification } from "maplibre-gl";
import type { Schema } from "../../node/api";
import { MEDIUM } from "../basemap/layers";
import type { Palette } from "../palette";
import { plainColors, ROAD_EDGE, ROLES, type Role, type Selection } from "./roles";

export interface Brush {
  source: string;
  palette: Palette;
  opacity: number;
}

type Look = Omit<Role, Schema>;

/** Protomaps renamed it in its fourth version. */
const CLASS: Expression = ["coalesce", ["get", "class"], ["get", "kind"], ["get", "pmap:kind"], ""];
const NAME: Expression = ["coalesce", ["get", "name"], ["get", "name:latin"], ["get", "ref"], ""];
/** The more important name wins where two collide. */
const RANK: Expression = ["to-number", ["coalesce", ["get", "rank"], ["get", "min_zoom"], 0], 0];

const GEOMETRY = {
  area: "Polygon",
  line: "LineString",
  caption: "LineString",
  dot: "Point",
  name: "Point",
};

/** The areas of an unknown schema may overlap, so each lets the others through. */
const PLAIN_FILL = 0.2;

export function schemaLayers(schema: Schema, held: string[], brush: Brush): LayerSpecification[] {
  const roles: [string, Role][] = Object.entries(ROLES);
  const edges = roles
    .filter(([, role]) => role.edged)
    .map(([name, role]): [string, Role] => [`${name}-edge`, { ...role, colors: ROAD_EDGE }]);
  // Every edge lies under every road, so that junctions are open.
  const firstRoad = roles.findIndex(([, role]) => role.edged);
  roles.splice(firstRoad, 0, ...edges);
  return roles.flatMap(([name, role]) =>
    role[schema]
      .filter(([layer]) => held.includes(layer))
      .map((selection) => layerOf(name, role, selection, brush)),
  );
}

export function plainLayers(held: string[], brush: Brush): LayerSpecification[] {
  return (["area", "line", "dot", "name"] as const).flatMap((draw) =>
    [...new Set(held)].map((layer, index): LayerSpecification => {
      const look = { draw, colors: plainColors(index), size: draw === "name" ? 12 : 3.5 };
      const opacity = brush.opacity * (draw === "area" ? PLAIN_FILL : 1);
      const made = layerOf(draw, look, [layer], { ...brush, opacity });
      // An area gets an outline as well.
      return made.type === "line" ? { ...made, filter: ["!=", ["geometry-type"], "Point"] } : made;
    }),
  );
}

function layerOf(
  name: string,
  { draw, colors, from = 0, size = 12, dashes, only }: Look,
  [layer, ...classes]: Selection,
  { source, palette, opacity }: Brush,
): LayerSpecification {
  const color = colors[palette.theme];
  const filter: Expression = [
    "all",
    ["==", ["geometry-type"], GEOMETRY[draw]],
    classes.length === 0 || ["in", CLASS, ["literal", classes]],
    only ?? true,
  ];
  const id = `${source}/${name}/${layer}`;
  const common = { id, source, "source-layer": layer, minzoom: from, filter };
  switch (draw) {
    case "area":
      return { ...common, type: "fill", paint: { "fill-color": color, "fill-opacity": opacity } };
    case "dot": {
      const paint = { "circle-color": color, "circle-radius": size, "circle-opacity": opacity };
      return { ...common, type: "circle", paint };
    }
    case "line":
      return {
        ...common,
        type: "line",
        layout: { "line-join": "round", "line-cap": dashes ? "butt" : "round" },
        paint: {
          "line-color": color,
          "line-opacity": opacity,
          "line-width": widthOf(size, colors === ROAD_EDGE ? 1.5 : 0),
          ...(dashes && { "line-dasharray": dashes }),
        },
      };
    case "name":
    case "caption":
      return {
        ...common,
        type: "symbol",
        layout: {
          "text-field": ["to-string", NAME],
          "text-font": MEDIUM,
          "text-size": size,
          ...(draw === "caption"
            ? { "symbol-placement": "line" }
            : { "text-anchor": "top", "text-offset": [0, 0.4], "symbol-sort-key": RANK }),
        },
        paint: {
          "text-color": color,
          "text-opacity": opacity,
          "text-halo-color": palette.land,
          "text-halo-width": 1.8,
        },
      };
  }
}

function widthOf(size: number, edge: number): Expression {
  const [far, middle] = [Math.max(0.7, size / 14), Math.max(1.1, size / 5)];
  const stops = [6, far + edge / 3, 13, middle + edge, 17, size + edge];
  return ["interpolate", ["exponential", 1.4], ["zoom"], ...stops];
}
