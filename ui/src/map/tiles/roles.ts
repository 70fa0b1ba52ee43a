// What a street map draws, lowest first: how each thing looks, and where each schema keeps it.

import type { ExpressionSpecification } from "maplibre-gl";
import type { Schema, Theme } from "../../node/api";

/** A layer of the tiles, then the classes to take from it. With no class, all of it. */
export type Selection = [layer: string, ...classes: string[]];

export interface Role extends Record<Schema, Selection[]> {
  /** A `name` stands on a point, and a `caption` runs along a line. */
  draw: "area" | "line" | "dot" | "name" | "caption";
  colors: Record<Theme, string>;
  /** The first zoom at which it shows. */
  from?: number;
  /** Pixels: a line's width close up, a dot's radius, or the height of letters. */
  size?: number;
  dashes?: number[];
  /** A road has an edge, which parts it from the ground. */
  edged?: boolean;
  only?: ExpressionSpecification;
}

function colors(dark: string, daylight: string, night: string): Role["colors"] {
  return { dark, daylight, night };
}

export const ROAD_EDGE = colors("#0f151d", "#a9a294", "#000000");

const LAND = colors("#19212c", "#f7f5ee", "#150000");
const STREAM = colors("#2a5079", "#7fb2d9", "#480000");
const NAME = colors("#c3cedd", "#232b35", "#d00000");
const LESSER_NAME = colors("#9aa8bb", "#4a5360", "#b00000");
const WATER_NAME = colors("#6f9fd0", "#2b6090", "#a00000");

const PEAKS: Record<Schema, Selection[]> = {
  openMapTiles: [["mountain_peak"]],
  protomaps: [["pois", "peak", "volcano"]],
};

export const ROLES = {
  land: { draw: "area", colors: LAND, openMapTiles: [], protomaps: [["earth"]] },
  town: {
    draw: "area",
    colors: colors("#202835", "#ebe6dd", "#1c0000"),
    openMapTiles: [["landuse", "residential", "commercial", "industrial", "retail"]],
    protomaps: [
      ["landcover", "urban_area"],
      ["landuse", "residential", "commercial", "industrial"],
    ],
  },
  meadow: {
    draw: "area",
    colors: colors("#1a292a", "#e1ecd0", "#1a0000"),
    openMapTiles: [["landcover", "grass", "wetland"]],
    protomaps: [
      ["landcover", "grassland", "scrub"],
      ["landuse", "park", "grass", "grassland", "meadow", "scrub", "wetland"],
    ],
  },
  wood: {
    draw: "area",
    colors: colors("#182e28", "#c9e0b8", "#220000"),
    openMapTiles: [["landcover", "wood"]],
    protomaps: [
      ["landcover", "forest"],
      ["landuse", "forest", "wood"],
    ],
  },
  bare: {
    draw: "area",
    colors: colors("#2a2b2c", "#eee3c6", "#1e0000"),
    openMapTiles: [["landcover", "sand", "rock"]],
    protomaps: [["landuse", "sand", "beach", "bare_rock"]],
  },
  ice: {
    draw: "area",
    colors: colors("#293645", "#e8f3fb", "#2a0000"),
    openMapTiles: [["landcover", "ice"]],
    protomaps: [
      ["landcover", "glacier"],
      ["landuse", "glacier"],
    ],
  },
  water: {
    draw: "area",
    colors: colors("#0c1826", "#bcd8ec", "#000000"),
    openMapTiles: [["water"]],
    protomaps: [["water"]],
  },
  stream: {
    draw: "line",
    colors: STREAM,
    size: 3,
    openMapTiles: [["waterway"]],
    protomaps: [["water"], ["physical_line"]],
  },
  building: {
    draw: "area",
    colors: colors("#303b4b", "#d3cabd", "#340000"),
    from: 12,
    openMapTiles: [["building"]],
    protomaps: [["buildings"]],
  },
  runway: {
    draw: "line",
    colors: colors("#3c4759", "#c6c6d2", "#400000"),
    size: 16,
    openMapTiles: [["aeroway", "runway", "taxiway"]],
    protomaps: [["roads", "aeroway"]],
  },
  path: {
    draw: "line",
    colors: colors("#97866a", "#87592b", "#880000"),
    from: 11,
    size: 2.5,
    dashes: [3, 2],
    openMapTiles: [["transportation", "path", "track"]],
    protomaps: [["roads", "path"]],
  },
  street: {
    draw: "line",
    colors: colors("#435166", "#ffffff", "#500000"),
    size: 8,
    edged: true,
    openMapTiles: [["transportation", "minor", "service", "busway"]],
    protomaps: [["roads", "minor_road", "other"]],
  },
  road: {
    draw: "line",
    colors: colors("#5d6d85", "#fdf0b4", "#680000"),
    size: 12,
    edged: true,
    openMapTiles: [["transportation", "primary", "secondary", "tertiary"]],
    protomaps: [["roads", "major_road", "medium_road"]],
  },
  highway: {
    draw: "line",
    colors: colors("#8a7a58", "#f6c279", "#840000"),
    size: 15,
    edged: true,
    openMapTiles: [["transportation", "motorway", "trunk"]],
    protomaps: [["roads", "highway"]],
  },
  rail: {
    draw: "line",
    colors: colors("#6b7585", "#6f727a", "#660000"),
    size: 3,
    dashes: [6, 1.5],
    openMapTiles: [["transportation", "rail", "transit"]],
    protomaps: [
      ["roads", "rail"],
      ["transit", "rail"],
    ],
  },
  border: {
    draw: "line",
    colors: colors("#7a7196", "#8a6f9e", "#780000"),
    size: 3,
    dashes: [5, 2, 1, 2],
    only: ["<=", ["to-number", ["get", "admin_level"]], 4],
    openMapTiles: [["boundary"]],
    protomaps: [["boundaries", "country", "region"]],
  },
  peak: { draw: "dot", colors: LESSER_NAME, from: 10, size: 2.5, ...PEAKS },
  sight: {
    draw: "name",
    colors: LESSER_NAME,
    from: 16,
    size: 11,
    openMapTiles: [["poi"]],
    protomaps: [["pois"]],
  },
  streamName: {
    draw: "caption",
    colors: WATER_NAME,
    from: 12,
    openMapTiles: [["waterway"], ["water_name"]],
    protomaps: [["water"], ["physical_line"]],
  },
  lakeName: {
    draw: "name",
    colors: WATER_NAME,
    openMapTiles: [["water_name"]],
    protomaps: [["water"], ["physical_point"]],
  },
  roadName: {
    draw: "caption",
    colors: NAME,
    from: 12,
    size: 11,
    openMapTiles: [["transportation_name"]],
    protomaps: [["roads"]],
  },
  peakName: { draw: "name", colors: LESSER_NAME, from: 10, ...PEAKS },
  district: {
    draw: "name",
    colors: LESSER_NAME,
    openMapTiles: [["place", "state", "suburb", "quarter", "neighbourhood", "hamlet", "island"]],
    protomaps: [["places", "region", "macrohood", "neighbourhood"]],
  },
  place: {
    draw: "name",
    colors: NAME,
    size: 14,
    openMapTiles: [["place", "country", "city", "town", "village"]],
    protomaps: [["places", "country", "locality"]],
  },
} satisfies Record<string, Role>;

const PLAIN_COLORS = [
  colors("#d9a441", "#9a5b00", "#c00000"),
  colors("#5fb8a5", "#0b6e5c", "#a00000"),
  colors("#b18ee0", "#6b3fb0", "#880000"),
  colors("#d9829b", "#a82f57", "#700000"),
];

/** The colours that tell the layers of an unknown schema apart. */
export function plainColors(index: number): Role["colors"] {
  return PLAIN_COLORS[index % PLAIN_COLORS.length] ?? NAME;
}
