// Keeps plain facts about the map on an element, as data attributes, for end-to-end tests.

import type { Chart } from "./chart";

/** Returns the function that stops it. */
export function publishFacts(chart: Chart, element: HTMLElement): () => void {
  // The benchmarks drive the map itself.
  const { dataset } = Object.assign(element, { chart });
  const set = (name: string, value: string | number): void => {
    if (dataset[name] !== String(value)) dataset[name] = String(value);
  };
  const { unsubscribe } = chart.map.on("render", () => {
    const { lat, lon } = chart.camera.center;
    set("frames", Number(dataset.frames ?? 0) + 1);
    set("drawn", chart.tracks.drawn);
    set("figures", chart.figures.count);
    set("center", `${lat.toFixed(6)},${lon.toFixed(6)}`);
    set("zoom", chart.map.getZoom().toFixed(2));
    if (dataset.ready !== "true" && chart.map.areTilesLoaded()) set("ready", "true");
  });
  return () => {
    unsubscribe();
    set("ready", "false");
  };
}
