// One running map: MapLibre with Picket's layers on it, fed from the picture.

import { Map as MapLibre, setWorkerUrl } from "maplibre-gl";
import workerUrl from "maplibre-gl/dist/maplibre-gl-worker.mjs?worker&url";
import "maplibre-gl/dist/maplibre-gl.css";
import { showing } from "../layers/showing.svelte";
import { picture, type PictureChange } from "../state/picture";
import { GraticuleLayer } from "./basemap/graticule-layer";
import { serveWorld } from "./basemap/source";
import { Camera } from "./camera/camera";
import { Figures } from "./figures/figures";
import { Grid } from "./grid/grid";
import { GRID_EDGES } from "./grid/layers";
import type { Look } from "./look";
import { watchPointer } from "./pointer";
import { Sieve, type Rule } from "./sieve";
import { mapStyle, recolor } from "./style";
import { loadFont } from "./symbols/art";
import { serveLayers } from "./tiles/protocol";
import { redFilter } from "./tiles/red-filter";
import { Tiles } from "./tiles/tiles";
import { TrackLayer } from "./tracks/layer";
import type { Point } from "./viewport";

/** A pixel is then a few centimetres. */
const MAX_ZOOM = 20;

export class Chart {
  readonly map: MapLibre;
  readonly camera: Camera;
  readonly tracks: TrackLayer;
  readonly figures: Figures;
  readonly tiles: Tiles;
  readonly grid: Grid;
  /** Selects as a click at that point does. */
  readonly selectAt: (point: Point) => void;
  readonly #sieve: Sieve;
  readonly #unsubscribe: () => void;
  #look: Look;

  /** Rejects when there is no WebGL 2. */
  static async open(container: HTMLElement, look: Look): Promise<Chart> {
    setWorkerUrl(workerUrl);
    serveWorld();
    serveLayers();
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
    const sieve = new Sieve();
    const camera = new Camera(map, sieve);
    await map.once("style.load");
    return new Chart(map, camera, sieve, look);
  }

  private constructor(map: MapLibre, camera: Camera, sieve: Sieve, look: Look) {
    const currentLook = (): Look => this.#look;
    this.#look = look;
    this.map = map;
    this.camera = camera;
    this.tracks = new TrackLayer(map, currentLook);
    this.figures = new Figures(map, currentLook);
    this.tiles = new Tiles(map);
    this.grid = new Grid(map);
    this.#sieve = sieve;
    map.addLayer(redFilter(currentLook), GRID_EDGES);
    map.addLayer(new GraticuleLayer(map, currentLook, () => !this.grid.on), GRID_EDGES);
    map.addLayer(this.tracks);
    this.selectAt = watchPointer(map, [this.tracks, this.figures]);

    const present = [...picture.entities.values()];
    this.#apply({ described: present, moved: present, removed: [] });
    this.#unsubscribe = picture.subscribe((change) => this.#apply(sieve.pass(change)));
  }

  setLook(look: Look): void {
    const previous = this.#look;
    this.#look = look;
    if (look.coordinates !== previous.coordinates || look.units !== previous.units) {
      this.map.triggerRepaint();
    }
    if (look.palette === previous.palette) return;
    recolor(this.map, look.palette);
    this.figures.redraw();
  }

  /** Chooses which entities are drawn. */
  setRule(rule: Rule): void {
    this.#apply(this.#sieve.setRule(rule, picture.entities.values()));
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
    showing.filtered = this.#sieve.filtered;
    this.tracks.apply(change);
    this.figures.apply(change);
    this.camera.settle();
    this.camera.follow();
  }
}
