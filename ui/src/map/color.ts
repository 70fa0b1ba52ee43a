// Arithmetic on the colours that the node sends: `#rrggbb` or `#rrggbbaa`.

/** Red, green, blue and alpha, each from 0 to 255. */
export type Channels = [red: number, green: number, blue: number, alpha: number];

/** Even black must show on the night theme's black. */
const DIMMEST_RED = 130;
const BRIGHTEST_RED = 230;

export function channels(color: string): Channels {
  const byte = (at: number): number => parseInt(color.slice(at, at + 2) || "ff", 16);
  return [byte(1), byte(3), byte(5), byte(7)];
}

/** How bright a colour looks, from 0 to 1. */
export function brightness(color: string): number {
  const [red, green, blue] = channels(color);
  return (0.299 * red + 0.587 * green + 0.114 * blue) / 255;
}

/** Near-black or white, whichever stands out against `color`. */
export function contrasting(color: string): string {
  return brightness(color) > 0.45 ? "#0b0f14" : "#ffffff";
}

/** The pure red that stands for `color` at night. It keeps its alpha. */
export function redden(color: string): string {
  const red = Math.round(DIMMEST_RED + (BRIGHTEST_RED - DIMMEST_RED) * brightness(color));
  return `#${red.toString(16)}0000${color.slice(7)}`;
}
