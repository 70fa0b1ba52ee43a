// Lets a control read from the map and be redrawn when the map says that it changed.

import type { Map as MapLibre } from "maplibre-gl";
import { createSubscriber } from "svelte/reactivity";

/** Calling the result inside `$derived` or markup makes that follow the camera. */
export function watchCamera(map: MapLibre): () => MapLibre {
  const subscribe = createSubscriber((update) => map.on("move", update).unsubscribe);
  return () => {
    subscribe();
    return map;
  };
}
