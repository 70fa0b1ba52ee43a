import { forward } from "mgrs";
import { expect, test } from "vitest";
import { Viewport, wrapLongitude } from "../viewport";
import { gridFeatures } from "./features";
import { zonesIn, type LonLat } from "./zones";

function labels(lat: number, lng: number, zoom: number): [string, LonLat][] {
  return gridFeatures(new Viewport({ lat, lng }, zoom, 850, 650)).flatMap(
    ({ geometry, properties }): [string, LonLat][] =>
      geometry.type === "Point" ? [[String(properties?.text), geometry.coordinates as LonLat]] : [],
  );
}

test("a square's name is that of the ground under it, in every band and across the date line", () => {
  for (let lat = -76; lat < 82; lat += 4) {
    for (const [lng, zoom] of [
      [6, 6.5],
      [180, 9],
      [-118.3, 13],
    ] as const) {
      const names = labels(lat, lng, zoom).filter(([text]) => text.includes(" "));
      expect(names.length, `${lat} ${lng}`).toBeGreaterThan(0);
      for (const [text, [x, y]] of names) {
        expect(text.replace(" ", "")).toBe(forward([wrapLongitude(x), y]).slice(0, -10));
      }
    }
  }
});

test.each([
  [9, 2],
  [12.5, 2],
  [16, 3],
])("at zoom %d each figure is the easting or the northing of its line", (zoom, length) => {
  const figures = labels(36.58, -118.29, zoom).filter(([text]) => /^\d+$/.test(text));
  expect(figures.length).toBeGreaterThan(6);
  for (const [text, [lon, lat]] of figures) {
    // Some metres to the north-east, to be well inside the cell that the line begins.
    const reference = forward([lon + 3e-4, lat + 3e-4]).slice(-10);
    expect([reference.slice(0, length), reference.slice(5, 5 + length)]).toContain(text);
  }
});

test("Norway and Svalbard have their own zones", () => {
  const names = (lat: number) => zonesIn([4, lat, 10, lat + 1]).map(([zone]) => zone.name);
  expect([names(50), names(60), names(78)]).toEqual([["31U", "32U"], ["32V"], ["31X", "33X"]]);
});
