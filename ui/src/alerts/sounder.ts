// Whether the node or the page sounds the alarm for other people's alerts.

import type { SirenState } from "../node/api";

/** A browser may be on another computer, where the node's alarm cannot be heard. */
export function sounderOf(nodeSiren: SirenState, inBrowser: boolean): "node" | "page" {
  return inBrowser || nodeSiren === "off" || nodeSiren === "failed" ? "page" : "node";
}
