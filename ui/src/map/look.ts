// The operator's display settings, in the form that the map's layers use.

import type { CoordinateFormat, Display, Units } from "../node/api";
import { PALETTES, type Palette } from "./palette";

export interface Look {
  palette: Palette;
  coordinates: CoordinateFormat;
  units: Units;
}

const DEFAULT_DISPLAY: Display = { theme: "dark", coordinates: "decimal", units: "metric" };

export function lookOf({ theme, coordinates, units } = DEFAULT_DISPLAY): Look {
  return { palette: PALETTES[theme], coordinates, units };
}
