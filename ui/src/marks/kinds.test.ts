import { expect, test } from "vitest";
import { defaultName } from "./kinds";

test("a new name counts on from the highest of its kind", () => {
  expect(defaultName("spot", [])).toBe("Spot 1");
  expect(defaultName("spot", ["Spot 4", "Spot 2", "Line 9", "Spot 7 north"])).toBe("Spot 5");
});
