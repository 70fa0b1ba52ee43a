// Keeps the GeoJSON sources of shapes and of the trail current. They seldom change.

import type { Feature } from "geojson";
import type { GeoJSONSource, Map as MapLibre, PointLike } from "maplibre-gl";
import type { Described, LatLon } from "../../node/api";
import type { PictureChange } from "../../state/picture";
import type { Look } from "../look";
import type { Point } from "../viewport";
import { collection, figureFeatures, trailFeatures } from "./features";
import { CASING_LAYER, FIGURES, FILL_LAYER, linesOf, SELECTION_LAYER, TRAIL } from "./layers";

export class Figures {
  readonly #map: MapLibre;
  readonly #look: () => Look;
  readonly #shapes = new Map<number, Described>();
  #highlighted: string | null = null;
  #selected: string | null = null;
  #trail = "[]";

  constructor(map: MapLibre, look: () => Look) {
    this.#map = map;
    this.#look = look;
  }

  get count(): number {
    return this.#shapes.size;
  }

  apply({ described, removed }: PictureChange): void {
    let changed = false;
    for (const { summary } of [...removed, ...described]) {
      changed = this.#shapes.delete(summary.id) || changed;
    }
    for (const { summary } of described.filter((entity) => entity.summary.figure)) {
      this.#shapes.set(summary.id, summary);
      changed = true;
    }
    if (changed) this.redraw();
  }

  redraw(): void {
    const { palette } = this.#look();
    const shapes = [...this.#shapes.values()];
    this.#fill(
      FIGURES,
      shapes.flatMap((shape) => figureFeatures(shape, palette)),
    );
    this.select(this.#selected);
  }

  select(uid: string | null): void {
    this.#selected = uid;
    // A new filter lays out every figure again, which selecting a track should not cost.
    const shape = [...this.#shapes.values()].find((summary) => summary.uid === uid)?.uid ?? null;
    if (shape !== this.#highlighted) this.#map.setFilter(SELECTION_LAYER, linesOf(shape));
    this.#highlighted = shape;
  }

  setTrail(trail: LatLon[]): void {
    // Details are fetched again and again, mostly with the same trail.
    const text = JSON.stringify(trail);
    if (text !== this.#trail) this.#fill(TRAIL, trailFeatures(trail));
    this.#trail = text;
  }

  /** The uids of shapes with a line near the point, then of those that are filled under it. */
  uidsAt({ x, y }: Point, radius: number): string[] {
    if (this.#shapes.size === 0) return [];
    const around: [PointLike, PointLike] = [
      [x - radius, y - radius],
      [x + radius, y + radius],
    ];
    return [
      ...this.#map.queryRenderedFeatures(around, { layers: [CASING_LAYER] }),
      ...this.#map.queryRenderedFeatures([x, y], { layers: [FILL_LAYER] }),
    ].map(({ properties }) => String(properties.uid));
  }

  #fill(source: string, features: Feature[]): void {
    void this.#map.getSource<GeoJSONSource>(source)?.setData(collection(features));
  }
}
