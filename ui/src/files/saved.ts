// Finishes saving a file that the node has made. In a browser, that is a download.

import type { Saved } from "../node/api";
import { fileOf } from "../node/base64";

/** The browser reads the file some time after the click, and does not say when. */
const URL_LIFETIME_MS = 60_000;

/** Starts the download, if it is one, and says where the file went. `contents` is such as "3 items". */
export function deliver({ place, download }: Saved, contents?: string): string {
  if (download === null) return contents ? `Saved ${contents} to ${place}` : `Saved as ${place}`;
  const link = document.createElement("a");
  link.href = URL.createObjectURL(fileOf(download));
  link.download = download.name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), URL_LIFETIME_MS);
  return `Sent ${contents ? `${contents} ` : ""}to this browser's downloads as ${place}`;
}
