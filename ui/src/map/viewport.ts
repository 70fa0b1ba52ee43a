// From the Earth to the screen. The map is always north-up and flat, so this is only a scale and
// a shift, done in 64-bit floats: the GPU sees nothing but pixels, and cannot make them jitter.

import type { Map as MapLibre } from "maplibre-gl";
import type { LatLon } from "../node/api";

/** MapLibre's world is this many pixels wide at zoom 0. */
export const WORLD_PIXELS = 512;

/** Web Mercator ends here. Anything nearer a pole is drawn on the edge. */
export const MAX_LATITUDE = 85.051129;

const RADIANS = Math.PI / 180;

/** CSS pixels from the map's top left corner. */
export interface Point {
  x: number;
  y: number;
}

/** Web Mercator: 0 at 180° W, 1 at 180° E. */
export function worldX(lon: number): number {
  return lon / 360 + 0.5;
}

/** Web Mercator: 0 at the northern edge, 1 at the southern. */
export function worldY(lat: number): number {
  const clamped = Math.max(-MAX_LATITUDE, Math.min(MAX_LATITUDE, lat));
  return 0.5 - Math.atanh(Math.sin(clamped * RADIANS)) / (2 * Math.PI);
}

/** The same meridian, within half a turn of `near`. */
export function wrapLongitude(lon: number, near = 0): number {
  return lon - 360 * Math.round((lon - near) / 360);
}

export class Viewport {
  readonly #x: number;
  readonly #y: number;
  /** CSS pixels once around the world. */
  readonly worldSize: number;

  constructor(
    center: { lat: number; lng: number },
    zoom: number,
    readonly width: number,
    readonly height: number,
    /** Device pixels in a CSS pixel. */
    readonly ratio = 1,
  ) {
    this.#x = worldX(center.lng);
    this.#y = worldY(center.lat);
    this.worldSize = WORLD_PIXELS * 2 ** zoom;
  }

  static of(map: MapLibre): Viewport {
    const { clientWidth, clientHeight, width } = map.getCanvas();
    const ratio = clientWidth > 0 ? width / clientWidth : 1;
    return new Viewport(map.getCenter(), map.getZoom(), clientWidth, clientHeight, ratio);
  }

  /** Takes the short way round, so the antimeridian is nothing special. */
  screenX(x: number): number {
    const east = x - this.#x;
    return (east - Math.round(east)) * this.worldSize + this.width / 2;
  }

  screenY(y: number): number {
    return (y - this.#y) * this.worldSize + this.height / 2;
  }

  /** Runs on past ±180 rather than jump. */
  longitudeAt(screenX: number): number {
    return (this.#x + (screenX - this.width / 2) / this.worldSize - 0.5) * 360;
  }

  latitudeAt(screenY: number): number {
    const y = this.#y + (screenY - this.height / 2) / this.worldSize;
    return Math.atan(Math.sinh((0.5 - y) * 2 * Math.PI)) / RADIANS;
  }

  get middle(): Point {
    return { x: this.width / 2, y: this.height / 2 };
  }

  pointOf({ lat, lon }: LatLon): Point {
    return { x: this.screenX(worldX(lon)), y: this.screenY(worldY(lat)) };
  }

  /** Each point lies the short way round from the one before, so that a line never jumps. */
  pathOf(positions: LatLon[]): Point[] {
    let previous = this.middle.x;
    return positions.map((position) => {
      const { x, y } = this.pointOf(position);
      previous = x - this.worldSize * Math.round((x - previous) / this.worldSize);
      return { x: previous, y };
    });
  }

  /** Its longitude is within ±180. */
  positionAt({ x, y }: Point): LatLon {
    return { lat: this.latitudeAt(y), lon: wrapLongitude(this.longitudeAt(x)) };
  }

  /** The nearest whole device pixel. */
  snap(cssPixels: number): number {
    return Math.round(cssPixels * this.ratio);
  }

  /** Whether a screen point is within `margin` of the screen. NaN never is. */
  shows(x: number, y: number, margin: number): boolean {
    return x >= -margin && x <= this.width + margin && y >= -margin && y <= this.height + margin;
  }
}
