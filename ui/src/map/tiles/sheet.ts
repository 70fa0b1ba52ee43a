// The sources and style layers that draw one set of a layer's tiles.

import type { LayerSpecification, SourceSpecification } from "maplibre-gl";
import type { Bounds, LayerStatus, TileSet } from "../../node/api";
import { boxOf } from "../camera/bounds";
import type { Palette } from "../palette";
import { MAX_LATITUDE } from "../viewport";
import { tileTemplate } from "./protocol";
import { plainLayers, schemaLayers, type Brush } from "./vector";

export interface Sheet {
  /** Also the name of the source of its tiles. */
  id: string;
  layer: number;
  template: string;
  sources: Record<string, SourceSpecification>;
  layers: LayerSpecification[];
}

const WORLD: Bounds = { west: -180, south: -MAX_LATITUDE, east: 180, north: MAX_LATITUDE };

/** White paper becomes this bright at night: readable, and dimmer than any track. */
const NIGHT_BRIGHTNESS = 0.36;

export function sheetsOf(layer: LayerStatus, palette: Palette): Sheet[] {
  return layer.sets.map((set, index) => {
    const id = `tiles-${layer.id}-${index}`;
    const template = tileTemplate(layer.id, index);
    const brush = { source: id, palette, opacity: layer.opacity * set.opacity };
    return {
      id,
      layer: layer.id,
      template,
      ...drawing(set, layer.bounds ?? WORLD, template, brush),
    };
  });
}

function drawing(
  { content, minZoom, maxZoom }: TileSet,
  bounds: Bounds,
  template: string,
  brush: Brush,
): Pick<Sheet, "sources" | "layers"> {
  const { source, palette, opacity } = brush;
  const tiles = {
    tiles: [template],
    minzoom: minZoom,
    maxzoom: maxZoom,
    // MapLibre knows no box across the antimeridian.
    ...(bounds.west < bounds.east && { bounds: boxOf(bounds) }),
  };
  if (content.type === "raster") {
    const paint = {
      "raster-opacity": opacity,
      "raster-fade-duration": 0,
      "raster-saturation": palette.redOnly ? -1 : 0,
      "raster-brightness-max": palette.redOnly ? NIGHT_BRIGHTNESS : 1,
    };
    return {
      sources: { [source]: { type: "raster", tileSize: content.size, ...tiles } },
      layers: [{ id: source, type: "raster", source, paint }],
    };
  }

  const sources: Sheet["sources"] = { [source]: { type: "vector", ...tiles } };
  if (!content.schema) return { sources, layers: plainLayers(content.layers, brush) };
  const layers = schemaLayers(content.schema, content.layers, brush);
  if (content.schema === "openMapTiles") {
    // That schema has no land, only water to lay on it; the world outline's coast is too rough.
    const id = `${source}-land`;
    const paint = { "fill-color": palette.land, "fill-opacity": opacity };
    sources[id] = rectangle(bounds);
    layers.unshift({ id, type: "fill", source: id, minzoom: minZoom, paint });
  }
  return { sources, layers };
}

function rectangle(bounds: Bounds): SourceSpecification {
  const [west, south, east, north] = boxOf(bounds);
  const ring = [west, east, east, west, west].map((lon, at) => [lon, at % 4 < 2 ? south : north]);
  return { type: "geojson", data: { type: "Polygon", coordinates: [ring] } };
}
