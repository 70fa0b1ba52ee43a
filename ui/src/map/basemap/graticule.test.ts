import { expect, test } from "vitest";
import { Viewport } from "../viewport";
import { graticule, type GridLine } from "./graticule";

const texts = (lines: GridLine[]) => lines.map(({ text }) => text);

test("meridians change hemisphere at the antimeridian", () => {
  const { meridians } = graticule(new Viewport({ lat: 0, lng: 180 }, 7, 500, 500), "decimal");
  expect(texts(meridians)).toEqual(["179°E", "180°", "179°W"]);
  expect(meridians[1]?.at).toBeCloseTo(250);
});

test("lines fall on round values of the operator's format", () => {
  const viewport = new Viewport({ lat: 45.5, lng: -75.5 }, 14, 500, 500);
  expect(texts(graticule(viewport, "decimal").meridians)).toContain("75.51°W");
  expect(texts(graticule(viewport, "dms").parallels)).toContain("45°30′15″N");
});

test("every zoom has a few lines", () => {
  for (let zoom = 2; zoom <= 19; zoom++) {
    const viewport = new Viewport({ lat: 45, lng: 7 }, zoom, 1280, 720);
    const { meridians, parallels } = graticule(viewport, "decimal");
    expect(Math.min(meridians.length, parallels.length)).toBeGreaterThan(0);
    expect(meridians.length + parallels.length).toBeLessThan(16);
  }
});
