// The length of the scale bar: the longest round distance that fits.

import type { Units } from "../../node/api";
import { unitFor } from "../../units/lengths";
import { WORLD_PIXELS } from "../viewport";

const EQUATOR_METRES = 40_075_017;

export interface Scale {
  pixels: number;
  text: string;
}

/** True along the parallel `lat`; Web Mercator has a different scale on each. */
export function scaleAt(lat: number, zoom: number, maxPixels: number, units: Units): Scale {
  const parallel = EQUATOR_METRES * Math.cos((lat * Math.PI) / 180);
  const metresPerPixel = parallel / (WORLD_PIXELS * 2 ** zoom);
  const unit = unitFor(metresPerPixel * maxPixels, units);
  const most = (metresPerPixel * maxPixels) / unit.metres;
  const power = 10 ** Math.floor(Math.log10(most));
  const count = power * ([5, 2].find((factor) => factor * power <= most) ?? 1);
  const text = `${Number(count.toPrecision(1))} ${unit.name}`;
  return { pixels: Math.round((count * unit.metres) / metresPerPixel), text };
}
