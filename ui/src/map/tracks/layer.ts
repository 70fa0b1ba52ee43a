// The MapLibre layer for everything that sits on a point. It asks for a frame only when a
// change would show.

import type { CustomLayerInterface, Map as MapLibre } from "maplibre-gl";
import { picture, type PictureChange } from "../../state/picture";
import type { Look } from "../look";
import { Viewport, type Point } from "../viewport";
import { labelAt, type Label } from "./labels";
import type { Operator } from "./operator";
import { Easel, Painter } from "./painter";
import { Scene } from "./scene";
import { Tracks } from "./tracks";

/** How often the map is drawn again while a label shows an age, which is in minutes at least. */
const AGE_REFRESH_MS = 30_000;

export class TrackLayer implements CustomLayerInterface {
  readonly id = "tracks";
  readonly type = "custom";
  readonly #map: MapLibre;
  readonly #look: () => Look;
  readonly #tracks = new Tracks();
  readonly #scene = new Scene();
  #easel: Easel | undefined;
  #labels: Label[] = [];
  #operator: Operator | null = null;
  #selected: string | null = null;
  #ageTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(map: MapLibre, look: () => Look) {
    this.#map = map;
    this.#look = look;
  }

  /** The number of tracks in the last frame. */
  get drawn(): number {
    return this.#scene.count;
  }

  /** The number of labels in the last frame. */
  get labelled(): number {
    return this.#labels.length;
  }

  apply(change: PictureChange): void {
    if (this.#tracks.apply(change, Viewport.of(this.#map))) this.#map.triggerRepaint();
  }

  setOperator(operator: Operator | null): void {
    // The status is replaced whenever a counter ticks.
    if (JSON.stringify(operator) === JSON.stringify(this.#operator)) return;
    this.#operator = operator;
    this.#map.triggerRepaint();
  }

  select(uid: string | null): void {
    this.#selected = uid;
    this.#map.triggerRepaint();
  }

  /** The uids of the label at a point and of the tracks near it, the likeliest first. */
  uidsAt(point: Point, radius: number): string[] {
    const labelled = labelAt(this.#labels, point)?.bidder.uid;
    const near = this.#scene.near(point, radius).map(({ summary }) => summary.uid);
    return labelled ? [labelled, ...near] : near;
  }

  render(gl: WebGL2RenderingContext): void {
    const easel = (this.#easel ??= new Easel(gl));
    const viewport = Viewport.of(this.#map);
    const selected = this.#selected === null ? undefined : picture.find(this.#selected);
    this.#scene.compose(this.#tracks.all(), this.#tracks.of(selected), viewport);
    const painter = new Painter(easel, viewport, this.#look());
    this.#labels = painter.paint(this.#scene, this.#operator);
    if (easel.symbols.unfinished || easel.labels.unfinished) this.#map.triggerRepaint();

    clearTimeout(this.#ageTimer);
    if (this.#labels.some(({ bidder }) => bidder.note !== undefined)) {
      this.#ageTimer = setTimeout(() => this.#map.triggerRepaint(), AGE_REFRESH_MS);
    }
  }

  onRemove(): void {
    clearTimeout(this.#ageTimer);
  }
}
