import { expect, test } from "vitest";
import { formatAge, formatDuration } from "./duration";

test.each([
  [-3, "0 s", "now"],
  [4.9, "4 s", "now"],
  [59.9, "59 s", "59 s"],
  [252, "4 min 12 s", "4 min"],
  [3605, "1 h", "1 h"],
  [183_600, "2 d 3 h", "2 d"],
])("%f seconds is %s, or in a list %s", (seconds, duration, age) => {
  expect(formatDuration(seconds)).toBe(duration);
  expect(formatAge(seconds)).toBe(age);
});
