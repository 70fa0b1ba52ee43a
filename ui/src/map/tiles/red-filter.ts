// Keeps the night red under it, whatever colours a map's images or emoji bring.

import type { CustomLayerInterface } from "maplibre-gl";
import type { Look } from "../look";

export const RED_FILTER = "red-filter";

export function redFilter(look: () => Look): CustomLayerInterface {
  return {
    id: RED_FILTER,
    type: "custom",
    render(gl) {
      if (!look().palette.redOnly) return;
      gl.colorMask(false, true, true, false);
      gl.clearColor(0, 0, 0, 0);
      gl.clear(gl.COLOR_BUFFER_BIT);
      gl.colorMask(true, true, true, true);
    },
  };
}
