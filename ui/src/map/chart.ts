// One running map: MapLibre with Picket's layers on it, fed from the picture.

import { Map as MapLibre, setWorkerUrl } from "maplibre-gl";
import workerUrl from "maplibre-gl/dist/maplibre-gl-worker.mjs?worker&url";
import "maplibre-gl/dist/maplibre-gl.css";
import { picture, type PictureChange } from "../state/picture";
import { GraticuleLayer } from "./basemap/graticule-layer";
import { serveWorld } from "./basemap/source";
import { Camera } from "./camera/camera";
import { Figures } from "./figures/figures";
import { FILL_LAYER } from "./figures/layers";
import type { Look } from "./look";
import { watchPointer } from "./pointer";
import { mapStyle, recolor } from "./style";
import { loadFont } from "./symbols/art";
import { TrackLayer } from "./tracks/layer";
import type { Point } from "./viewport";

/** A pixel is then a few centimetres. */
const MAX_ZOOM = 20;

export class Chart {
  readonly map: MapLibre;
  readonly camera: Camera;
  readonly tracks: TrackLayer;
  readonly figures: Figures;
  /** Selects as a click at that point does. */
  readonly selectAt: (point: Point) => void;
  readonly #unsubscribe: () => void;
  #look: Look;

  /** Rejects when there is no WebGL 2. */
  static async open(container: HTMLElement, look: Look): Promise<Chart> {
    setWorkerUrl(workerUrl);
    serveWorld();
    await loadFont();
    const map = new MapLibre({
      container,
      style: mapStyle(look.palette),
      maxZoom: MAX_ZOOM,
      maxPitch: 0,
      dragRotate: false,
      touchPitch: false,
      // Names that fade in would cost a run of frames after every step of a followed track.
      fadeDuration: 0,
      attributionControl: false,
      locale: { "Map.Title": "Map. Arrow keys move it; plus and minus zoom." },
    });
    map.touchZoomRotate.disableRotation();
    map.keyboard.disableRotation();
    const camera = new Camera(map);
    await map.once("style.load");
    return new Chart(map, camera, look);
  }

  private constructor(map: MapLibre, camera: Camera, look: Look) {
    const currentLook = (): Look => this.#look;
    this.#look = look;
    this.map = map;
    this.camera = camera;
    this.tracks = new TrackLayer(map, currentLook);
    this.figures = new Figures(map, currentLook);
    map.addLayer(new GraticuleLayer(map, currentLook), FILL_LAYER);
    map.addLayer(this.tracks);
    this.selectAt = watchPointer(map, [this.tracks, this.figures]);

    const present = [...picture.entities.values()];
    this.#apply({ described: present, moved: present, removed: [] });
    this.#unsubscribe = picture.subscribe((change) => this.#apply(change));
  }

  setLook(look: Look): void {
    const previous = this.#look;
    this.#look = look;
    if (look.coordinates !== previous.coordinates) this.map.triggerRepaint();
    if (look.palette === previous.palette) return;
    recolor(this.map, look.palette);
    this.figures.redraw();
  }

  select(uid: string | null): void {
    this.tracks.select(uid);
    this.figures.select(uid);
  }

  close(): void {
    this.#unsubscribe();
    this.map.remove();
  }

  #apply(change: PictureChange): void {
    this.tracks.apply(change);
    this.figures.apply(change);
    this.camera.settle();
    this.camera.follow();
  }
}
