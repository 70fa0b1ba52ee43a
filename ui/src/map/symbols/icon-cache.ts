// Painted icons, cached, because a scrolling list asks for the same few again and again.

import type { Icon, Theme } from "../../node/api";
import { PALETTES } from "../palette";
import { ICON_SIZE, iconKey, paintIcon } from "./icons";

/** Far more than a screen of rows, and only a few megabytes. */
const MAX_CACHED = 512;

const cache = new Map<string, HTMLCanvasElement>();

/** An image of `icon` that is sharp at `pixels` device pixels across. */
export function cachedIcon(icon: Icon, theme: Theme, pixels: number): HTMLCanvasElement {
  const key = `${theme} ${pixels} ${iconKey(icon)}`;
  let painted = cache.get(key);
  if (painted === undefined) {
    if (cache.size >= MAX_CACHED) cache.clear();
    painted = paintIcon(icon, PALETTES[theme], pixels / ICON_SIZE).canvas;
    cache.set(key, painted);
  }
  return painted;
}
