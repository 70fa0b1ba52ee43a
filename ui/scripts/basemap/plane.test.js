import { expect, test } from "vitest";
import { flattenRing } from "./plane.js";

const ring = (lons, lat) => lons.map((lon) => [lon, lat]);

test("an island astride the antimeridian stays in one piece", () => {
  expect(flattenRing(ring([178, -179, 179, 178], -16))).toEqual(ring([178, 181, 179, 178], -16));
});

test("a coast that circles the pole is closed through it", () => {
  const flat = flattenRing(ring([-180, -60, 60, -180], -70));
  expect(flat.slice(3)).toEqual([[180, -70], ...ring([180, -180], -90), [-180, -70]]);
});
