// Keeps longitudes on Earth.

/** A map that has been dragged round the world counts on past ±180. */
export function wrapLongitude(lon: number): number {
  return Math.abs(lon) > 180 ? lon - 360 * Math.round(lon / 360) : lon;
}
