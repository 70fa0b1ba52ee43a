import { expect, test } from "vitest";
import { channels } from "./color";
import { PALETTES, shown } from "./palette";

test("the night palette has no green or blue", () => {
  const colors = Object.values(PALETTES.night)
    .map(String)
    .filter((value) => value.startsWith("#"));
  for (const color of colors) expect(channels(color).slice(1, 3), color).toEqual([0, 0]);
});

test("any colour from the network is a visible red at night, and keeps its alpha", () => {
  expect(shown("#000000", PALETTES.night)).toBe("#820000");
  expect(shown("#ffffff40", PALETTES.night)).toBe("#e6000040");
  expect(shown("#00ff00", PALETTES.dark)).toBe("#00ff00");
});
