// Moves the map: to a destination, after a followed entity, and to the first thing worth seeing.

import type { Map as MapLibre } from "maplibre-gl";
import type { LatLon } from "../../node/api";
import { node } from "../../state/node.svelte";
import { hasPosition, picture } from "../../state/picture";
import { view, type Destination } from "../../state/view.svelte";
import type { Sieve } from "../sieve";
import { Viewport, WORLD_PIXELS, worldX, worldY } from "../viewport";
import { boundsOf, boxOf, placesOf, type Bounds } from "./bounds";
import { recallFraming, rememberFraming } from "./memory";

const WHOLE_WORLD = { lat: 25, lon: 0, zoom: 1.5 };

/** The first view is no closer than this: a region, with its towns, rivers and shores. */
const FIRST_ZOOM = 8;
/** Going to a point zooms in at least this far: a town and the country round it. */
const POINT_ZOOM = 11;
/** Fitting things in zooms no closer than this: a few streets. */
const CLOSEST_FIT_ZOOM = 16;
/** CSS pixels round what is fitted, which keep it from under the controls. */
const FIT_PADDING = 120;
/** The same round a layer, which should fill the view. */
const EXTENT_PADDING = 64;

const TRAVEL_MS = 600;

export class Camera {
  readonly #map: MapLibre;
  readonly #sieve: Sieve;
  /** Nobody has chosen a view yet, so the map may choose one. */
  #unsettled: boolean;

  constructor(map: MapLibre, sieve: Sieve) {
    this.#sieve = sieve;
    this.#map = map;
    const recalled = recallFraming();
    const { lat, lon, zoom } = recalled ?? WHOLE_WORLD;
    this.#unsettled = !recalled;
    this.#limitZoom();
    map.jumpTo({ center: [lon, lat], zoom });

    map.on("resize", () => this.#limitZoom());
    map.on("dragstart", () => (view.following = false));
    map.on("movestart", ({ originalEvent }) => {
      if (originalEvent) this.#unsettled = false;
      if (originalEvent instanceof KeyboardEvent && originalEvent.key.startsWith("Arrow")) {
        view.following = false;
      }
    });
    map.on("moveend", () => {
      if (!this.#unsettled) rememberFraming({ ...this.center, zoom: map.getZoom() });
    });
    // Following waits while the operator zooms, and catches up here.
    map.on("zoomend", () => requestAnimationFrame(() => this.follow()));
  }

  get center(): LatLon {
    const { lat, lng } = this.#map.getCenter().wrap();
    return { lat, lon: lng };
  }

  zoomBy(levels: number): void {
    this.#unsettled = false;
    this.#map.easeTo({ zoom: Math.round(this.#map.getZoom() + levels), duration: TRAVEL_MS / 2 });
  }

  goTo(destination: Destination): void {
    if (destination === "everything") {
      view.following = false;
      this.#fit(everything(this.#sieve), CLOSEST_FIT_ZOOM, TRAVEL_MS);
    } else if ("bounds" in destination) {
      view.following = false;
      this.#cover(boxOf(destination.bounds), destination.leastZoom);
    } else if ("position" in destination) {
      view.following = false;
      this.#approach(destination.position, destination.zoom);
    } else {
      const entity = picture.find(destination.uid);
      if (destination.uid !== view.selected) view.following = false;
      if (entity?.summary.figure) this.#fit(placesOf(entity), CLOSEST_FIT_ZOOM, TRAVEL_MS);
      else if (entity && hasPosition(entity)) this.#approach(entity);
    }
  }

  /** With no view chosen yet, shows the operator, or else whatever there is. */
  settle(): void {
    if (!this.#unsettled) return;
    const position = node.status?.position;
    this.#fit(position ? [position] : everything(this.#sieve), FIRST_ZOOM, 0);
  }

  /** Puts the followed entity back in the middle, if it has left it. */
  follow(): void {
    const entity = view.following && view.selected !== null && picture.find(view.selected);
    if (!entity || !hasPosition(entity) || this.#map.isMoving()) return;
    const viewport = Viewport.of(this.#map);
    const east = viewport.screenX(worldX(entity.lon)) - viewport.width / 2;
    const south = viewport.screenY(worldY(entity.lat)) - viewport.height / 2;
    if (Math.hypot(east, south) >= 1) this.#map.jumpTo({ center: [entity.lon, entity.lat] });
  }

  #approach({ lat, lon }: LatLon, zoom = Math.max(this.#map.getZoom(), POINT_ZOOM)): void {
    this.#unsettled = false;
    this.#map.flyTo({ center: [lon, lat], zoom, duration: TRAVEL_MS });
  }

  #cover(bounds: Bounds, leastZoom: number): void {
    const options = { padding: EXTENT_PADDING, maxZoom: CLOSEST_FIT_ZOOM };
    const { center, zoom = 0 } = this.#map.cameraForBounds(bounds, options) ?? {};
    if (!center) return;
    this.#unsettled = false;
    this.#map.flyTo({ center, zoom: Math.max(zoom, leastZoom), duration: TRAVEL_MS });
  }

  #fit(places: LatLon[], maxZoom: number, duration: number): void {
    const bounds = boundsOf(places);
    if (!bounds) return;
    this.#unsettled = false;
    const { width, height } = Viewport.of(this.#map);
    const padding = Math.min(FIT_PADDING, width / 4, height / 4);
    this.#map.fitBounds(bounds, { padding, maxZoom, duration });
  }

  /** The world is never narrower than the map, so each track has just one place on screen. */
  #limitZoom(): void {
    const { width } = Viewport.of(this.#map);
    this.#map.setMinZoom(Math.log2(Math.max(1, width / WORLD_PIXELS)));
  }
}

function everything(sieve: Sieve): LatLon[] {
  const places = [...picture.entities.values()]
    .filter((entity) => !sieve.hides(entity))
    .flatMap(placesOf);
  const alerts = node.status?.alerts.map(({ position }) => position) ?? [];
  return [...places, ...[node.status?.position, ...alerts].flatMap((place) => place ?? [])];
}
