// Changes the layers, so that no change can fail unseen.

import { failures } from "../messages/failures.svelte";
import type { LayerCommand } from "../node/api";
import { changeLayers } from "../node/calls";
import { asFailure } from "../node/client";

const FAILURE_TITLES: Record<LayerCommand["type"], string> = {
  setLook: "Could not change the layer",
  move: "Could not move the layer",
  removeImport: "Could not remove the import",
  addSource: "Could not add the online map",
  download: "Could not start the download",
  setDownloading: "Could not stop or resume the download",
  removeArea: "Could not delete the area",
  clearCache: "Could not clear the cache",
};

/** True if it was done. */
export async function change(command: LayerCommand): Promise<boolean> {
  const title = FAILURE_TITLES[command.type];
  try {
    await changeLayers(command);
    failures.dismiss(title);
    return true;
  } catch (error) {
    failures.report(title, asFailure(error).message);
    return false;
  }
}
