// Finds what lies over the map: its own controls, and whatever the frame floats above it.

import type { Box } from "./edge";

/** In the pixels of `map`, the element that MapLibre draws in. */
export function coverOf(map: HTMLElement): Box[] {
  const origin = map.getBoundingClientRect();
  const floating = [...(map.closest("main")?.children ?? [])].filter((part) => !part.contains(map));
  return [...document.querySelectorAll("[data-covers-map]"), ...floating.flatMap(solidParts)]
    .map((element) => element.getBoundingClientRect())
    .filter(({ width, height }) => width > 0 && height > 0)
    .map(({ left, top, width, height }) => ({
      x: left - origin.left + width / 2,
      y: top - origin.top + height / 2,
      width,
      height,
    }));
}

/** An element that clicks pass through only lays out its children, and may span the whole map. */
function solidParts(element: Element): Element[] {
  const hollow = getComputedStyle(element).pointerEvents === "none";
  return hollow ? [...element.children].flatMap(solidParts) : [element];
}
