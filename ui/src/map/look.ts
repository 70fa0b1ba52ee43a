// The operator's display settings, in the form that the map's layers use.

import type { CoordinateFormat, Display } from "../node/api";
import { PALETTES, type Palette } from "./palette";

export interface Look {
  palette: Palette;
  coordinates: CoordinateFormat;
}

const DEFAULT_DISPLAY: Display = { theme: "dark", coordinates: "decimal" };

export function lookOf({ theme, coordinates } = DEFAULT_DISPLAY): Look {
  return { palette: PALETTES[theme], coordinates };
}
