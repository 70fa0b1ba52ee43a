// The operator's units, for whatever is not handed the status.

import type { Units } from "../node/api";
import { node } from "../state/node.svelte";

/** An effect that calls this runs again when the status changes. */
export function chosenUnits(): Units {
  return node.status?.display.units ?? "metric";
}
