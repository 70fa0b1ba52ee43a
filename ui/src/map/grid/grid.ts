// Keeps the MGRS grid under the view while it is on.

import type { GeoJSONSource, Map as MapLibre } from "maplibre-gl";
import { collection } from "../figures/features";
import { Viewport } from "../viewport";
import { gridFeatures } from "./features";
import { GRID } from "./layers";

export class Grid {
  readonly #map: MapLibre;
  #on = false;

  constructor(map: MapLibre) {
    this.#map = map;
    map.on("moveend", () => this.#on && this.#draw());
  }

  get on(): boolean {
    return this.#on;
  }

  show(on: boolean): void {
    if (on === this.#on) return;
    this.#on = on;
    this.#draw();
  }

  #draw(): void {
    const features = this.#on ? gridFeatures(Viewport.of(this.#map)) : [];
    void this.#map.getSource<GeoJSONSource>(GRID)?.setData(collection(features));
  }
}
