import { expect, test } from "vitest";
import { Viewport, worldX, worldY } from "./viewport";

test("a centimetre is resolved at the closest zoom", () => {
  const viewport = new Viewport({ lat: 0, lng: 179.9 }, 20, 1000, 600);
  const centimetre = 0.01 / 111_319.5;
  expect(viewport.screenX(worldX(179.9 + centimetre)) - 500).toBeCloseTo(0.134, 3);
});

test("a track just across the antimeridian is just across the screen", () => {
  const viewport = new Viewport({ lat: 0, lng: 179.99 }, 10, 1000, 600);
  expect(viewport.screenX(worldX(-179.99))).toBeCloseTo(529.1, 1);
});

test("the poles are drawn on the edge of the world", () => {
  expect(worldY(90)).toBeCloseTo(0);
  expect(worldY(-90)).toBeCloseTo(1);
});

test("screen and Earth convert both ways", () => {
  const viewport = new Viewport({ lat: 45, lng: -75 }, 8, 1000, 600);
  expect(viewport.latitudeAt(viewport.screenY(worldY(45.3)))).toBeCloseTo(45.3, 9);
  expect(viewport.longitudeAt(viewport.screenX(worldX(-75.7)))).toBeCloseTo(-75.7, 9);
});
