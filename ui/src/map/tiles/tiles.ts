// Keeps the visible layers' tiles on the map, in their order.

import type { Map as MapLibre, RasterTileSource, VectorTileSource } from "maplibre-gl";
import type { LayerStatus } from "../../node/api";
import type { Palette } from "../palette";
import { repaint } from "../style";
import { RED_FILTER } from "./red-filter";
import { sheetsOf, type Sheet } from "./sheet";

export class Tiles {
  readonly #map: MapLibre;
  #sheets: Sheet[] = [];
  #layers: LayerStatus[] = [];
  #drawn = "";

  constructor(map: MapLibre) {
    this.#map = map;
  }

  /** `layers` are lowest first. */
  show(layers: LayerStatus[], palette: Palette): void {
    const before = this.#layers;
    this.#layers = layers.filter(({ visible, sets }) => visible && sets.length > 0);
    // The status is replaced whenever a counter ticks.
    const looks = this.#layers.map(({ id, opacity, bounds, sets }) => [id, opacity, bounds, sets]);
    const drawn = JSON.stringify([palette.theme, looks]);
    if (drawn !== this.#drawn) this.#draw(this.#layers.flatMap((it) => sheetsOf(it, palette)));
    this.#drawn = drawn;

    for (const layer of this.#layers) {
      const old = before.find(({ id }) => id === layer.id);
      if (old && hasMore(old, layer)) this.#reload(layer);
    }
  }

  /** The node learns that a server is back only by being asked for a tile. */
  retry(): void {
    for (const layer of this.#layers) if (layer.problem) this.#reload(layer);
  }

  #reload(layer: LayerStatus): void {
    for (const { id, template } of this.#sheets.filter((sheet) => sheet.layer === layer.id)) {
      this.#map.getSource<RasterTileSource | VectorTileSource>(id)?.setTiles([template]);
    }
  }

  #draw(sheets: Sheet[]): void {
    const map = this.#map;
    const [had, has] = [new Set(this.#sheets.map(shapeOf)), new Set(sheets.map(shapeOf))];
    for (const sheet of this.#sheets.filter((old) => !has.has(shapeOf(old)))) {
      for (const { id } of sheet.layers) map.removeLayer(id);
      for (const id of Object.keys(sheet.sources)) map.removeSource(id);
    }
    const reordered = [...had].join() !== [...has].join();
    for (const sheet of sheets) {
      if (had.has(shapeOf(sheet))) {
        repaint(map, sheet.layers);
        if (reordered) for (const { id } of sheet.layers) map.moveLayer(id, RED_FILTER);
      } else {
        for (const [id, source] of Object.entries(sheet.sources)) map.addSource(id, source);
        for (const layer of sheet.layers) map.addLayer(layer, RED_FILTER);
      }
    }
    this.#sheets = sheets;
  }
}

/** All of a sheet that cannot be changed in place. */
function shapeOf({ sources, layers }: Sheet): string {
  return JSON.stringify([sources, layers.map(({ id }) => id)]);
}

/** A problem has cleared, or a download has ended. */
function hasMore(before: LayerStatus, now: LayerStatus): boolean {
  return (before.problem !== null && now.problem === null) || downloads(now) < downloads(before);
}

function downloads({ kind }: LayerStatus): number {
  return kind.type === "online" ? kind.areas.filter(({ progress }) => progress.running).length : 0;
}
