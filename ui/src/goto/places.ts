// Loads the index of place names, when it is first wanted.

import indexUrl from "../map/basemap/data/places.json?url";
import { Gazetteer, type Index } from "./gazetteer";

let loading: Promise<Gazetteer> | undefined;

export function loadGazetteer(): Promise<Gazetteer> {
  loading ??= fetch(indexUrl)
    .then(async (response) => new Gazetteer((await response.json()) as Index))
    .catch((error: unknown) => {
      loading = undefined;
      throw error;
    });
  return loading;
}
