import { expect, test, vi } from "vitest";
import type { Art } from "../symbols/art";
import { Atlas } from "./atlas";

const ART = { canvas: { width: 31, height: 31 }, anchorX: 0, anchorY: 0 } as Art;

/** Holds four images. `frame` returns the names that it could draw. */
function smallAtlas() {
  const sheet = { clear: vi.fn(), write: vi.fn() };
  const atlas = new Atlas(sheet);
  atlas.clear(64);
  const frame = (names: string) => {
    atlas.beginFrame();
    return [...names].filter((name) => atlas.get(name, () => ART)).join("");
  };
  return { atlas, sheet, frame };
}

test("an image is painted once, in a place of its own", () => {
  const { sheet, frame } = smallAtlas();
  frame("abcd");
  frame("abcd");
  const places = sheet.write.mock.calls.map(([, left, top]) => `${left},${top}`);
  expect(places).toEqual(["0,0", "32,0", "0,32", "32,32"]);
});

test("images that are out of use make way for new ones", () => {
  const { atlas, frame } = smallAtlas();
  frame("abcd");
  expect(frame("aef")).toBe("a");
  expect(atlas.unfinished).toBe(true);
  expect(frame("aef")).toBe("aef");
  expect(atlas.unfinished).toBe(false);
});

test("a screen that needs more than fits does not repaint for ever", () => {
  const { atlas, frame } = smallAtlas();
  expect(frame("abcdef")).toBe("abcd");
  expect(atlas.unfinished).toBe(false);
});
