// The map's colours in each theme. WebGL cannot read the CSS tokens, so these are kept to match.

import type { Theme } from "../node/api";
import { redden } from "./color";

export interface Palette {
  theme: Theme;
  /** Nothing may give off green or blue light. */
  redOnly: boolean;
  water: string;
  land: string;
  coast: string;
  river: string;
  border: string;
  province: string;
  countryName: string;
  placeName: string;
  graticule: string;
  graticuleText: string;
  /** The MGRS grid and its figures. */
  grid: string;
  /** Labels and heading arrows. */
  ink: string;
  /** The plate behind a label. */
  plate: string;
  /** The edge that parts a mark from whatever lies under it. */
  halo: string;
  /** The selection, its trail, and the operator. */
  accent: string;
  onAccent: string;
}

export const PALETTES: Record<Theme, Palette> = {
  dark: {
    theme: "dark",
    redOnly: false,
    water: "#0a1119",
    land: "#19212c",
    coast: "#33455a",
    river: "#1f3349",
    border: "#55647a",
    province: "#333f50",
    countryName: "#7c8ba1",
    placeName: "#93a1b5",
    graticule: "#8fa8c81c",
    graticuleText: "#74849a",
    grid: "#a9d8ee",
    ink: "#eef3f9",
    plate: "#0a0e14e6",
    halo: "#070a0f",
    accent: "#4cc2ff",
    onAccent: "#04131d",
  },
  daylight: {
    theme: "daylight",
    redOnly: false,
    water: "#bcd8ec",
    land: "#f7f5ee",
    coast: "#6c98b8",
    river: "#94bddb",
    border: "#7d7486",
    province: "#bdb6c0",
    countryName: "#5c5568",
    placeName: "#39424e",
    graticule: "#1c355026",
    graticuleText: "#4f5d6e",
    grid: "#123f78",
    ink: "#0b1118",
    plate: "#ffffffe6",
    halo: "#ffffff",
    accent: "#004fb0",
    onAccent: "#ffffff",
  },
  night: {
    theme: "night",
    redOnly: true,
    water: "#000000",
    land: "#150000",
    coast: "#500000",
    river: "#330000",
    border: "#660000",
    province: "#3a0000",
    countryName: "#960000",
    placeName: "#a80000",
    graticule: "#ff000024",
    graticuleText: "#960000",
    grid: "#d00000",
    ink: "#f00000",
    plate: "#000000d9",
    halo: "#000000",
    accent: "#ff0000",
    onAccent: "#000000",
  },
};

/** How a colour that came from the network is shown. */
export function shown(color: string, palette: Palette): string {
  return palette.redOnly ? redden(color) : color;
}
