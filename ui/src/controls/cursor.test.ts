import { expect, test } from "vitest";
import { moveCursor } from "./cursor";

test.each([
  ["ArrowDown", -1, 0],
  ["ArrowDown", 24, 24],
  ["ArrowUp", 0, 0],
  ["PageDown", 3, 13],
  ["PageUp", 3, 0],
  ["Home", 7, 0],
  ["End", 7, 24],
  ["a", 7, null],
])("%s from row %i of 25 goes to %s", (key, from, to) => {
  expect(moveCursor(key, from, 25, 10)).toBe(to);
});

test("an empty list has nowhere to go", () => {
  expect(moveCursor("ArrowDown", -1, 0, 10)).toBeNull();
});
