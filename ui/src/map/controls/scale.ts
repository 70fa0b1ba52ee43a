// The length of the scale bar: the longest round distance that fits.

import { WORLD_PIXELS } from "../viewport";

const EQUATOR_METRES = 40_075_017;

export interface Scale {
  pixels: number;
  text: string;
}

/** True along the parallel `lat`; Web Mercator has a different scale on each. */
export function scaleAt(lat: number, zoom: number, maxPixels: number): Scale {
  const parallel = EQUATOR_METRES * Math.cos((lat * Math.PI) / 180);
  const metresPerPixel = parallel / (WORLD_PIXELS * 2 ** zoom);
  const most = metresPerPixel * maxPixels;
  const unit = 10 ** Math.floor(Math.log10(most));
  const metres = unit * ([5, 2].find((count) => count * unit <= most) ?? 1);
  const text = metres < 1000 ? `${metres} m` : `${metres / 1000} km`;
  return { pixels: Math.round(metres / metresPerPixel), text };
}
