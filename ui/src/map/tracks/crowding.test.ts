import { expect, test } from "vitest";
import { sizeFor } from "./crowding";

const SCREEN = 1280 * 720;

test("tracks shrink as they crowd the screen", () => {
  const sizes = [0, 100, 500, 10_000].map((count) => sizeFor(count, SCREEN, "full"));
  expect(sizes).toEqual(["full", "full", "small", "dot"]);
});

test("a count near a limit keeps the size it has", () => {
  expect(sizeFor(200, SCREEN, "full")).toBe("full");
  expect(sizeFor(200, SCREEN, "small")).toBe("small");
});
