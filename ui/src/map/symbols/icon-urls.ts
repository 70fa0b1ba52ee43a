// Icons as image URLs, cached, because a scrolling list asks for the same few again and again.

import type { Icon, Theme } from "../../node/api";
import { PALETTES } from "../palette";
import { ICON_SIZE, iconKey, paintIcon } from "./icons";

/** Far more than a screen of rows, and only about a megabyte. */
const MAX_CACHED = 512;

const cache = new Map<string, string>();

/** A picture of `icon` that is sharp at `pixels` device pixels across. */
export function iconUrl(icon: Icon, theme: Theme, pixels: number): string {
  const key = `${theme} ${pixels} ${iconKey(icon)}`;
  let url = cache.get(key);
  if (url === undefined) {
    if (cache.size >= MAX_CACHED) cache.clear();
    url = paintIcon(icon, PALETTES[theme], pixels / ICON_SIZE).canvas.toDataURL();
    cache.set(key, url);
  }
  return url;
}
