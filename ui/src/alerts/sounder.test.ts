import { expect, test } from "vitest";
import { sounderOf } from "./sounder";

test.each([
  ["off", "page"],
  ["quiet", "node"],
  ["sounding", "node"],
  ["failed", "page"],
] as const)("a node's alarm that is %s leaves the window's to the %s", (siren, sounder) => {
  expect(sounderOf(siren, false)).toBe(sounder);
  expect(sounderOf(siren, true)).toBe("page");
});
