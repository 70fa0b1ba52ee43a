// What clicks, taps and hovering do on the map.

import type { MapMouseEvent, Map as MapLibre } from "maplibre-gl";
import { sketch } from "../marks/draw/sketch.svelte";
import type { LatLon } from "../node/api";
import { view } from "../state/view.svelte";
import { Stack } from "./stack";
import type { Point } from "./viewport";

/** CSS pixels by which a click may miss. A finger misses by more than a mouse. */
const HIT_RADIUS = { fine: 18, coarse: 26 };

/** Something on the map that can be clicked. */
export interface Target {
  uidsAt(point: Point, radius: number): string[];
}

/** Ends the pick in progress, if there is one. */
export function finishPick(position: LatLon | null): void {
  const { pick } = view;
  view.pick = null;
  pick?.done(position);
}

/** Earlier `targets` lie on top of later ones. Returns what a click does to the selection. */
export function watchPointer(map: MapLibre, targets: Target[]): (point: Point) => void {
  const stack = new Stack();
  const coarse = matchMedia("(any-pointer: coarse)");
  const uidsAt = (point: Point): string[] => {
    const radius = coarse.matches ? HIT_RADIUS.coarse : HIT_RADIUS.fine;
    return [...new Set(targets.flatMap((target) => target.uidsAt(point, radius)))];
  };

  const selectAt = (point: Point): void =>
    view.select(stack.click(point, uidsAt(point), view.selected));

  map.on("click", (event) => {
    if (view.pick) finishPick(positionOf(event));
    else if (!sketch.tool) selectAt(event.point);
  });

  // Two quick clicks on a stack step through it; only on the empty map do they zoom.
  map.on("dblclick", (event) => {
    if (uidsAt(event.point).length > 0) event.preventDefault();
  });

  // A mouse reports far more often than the screen is drawn.
  let hovered: Point | null = null;
  map.on("mousemove", ({ point }) => {
    if (!hovered) requestAnimationFrame(showHover);
    hovered = point;
  });
  function showHover(): void {
    const over = hovered !== null && !map.isMoving() && uidsAt(hovered).length > 0;
    map.getCanvas().classList.toggle("over-entity", over);
    hovered = null;
  }

  return selectAt;
}

function positionOf({ lngLat }: MapMouseEvent): LatLon {
  return { lat: lngLat.lat, lon: lngLat.wrap().lng };
}
