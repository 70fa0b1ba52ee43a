import { expect, test } from "vitest";
import { formatBearing, formatClockOffset, formatDistance, formatSpeed } from "./measures";

test.each([
  [0.2, "0 m"],
  [999.4, "999 m"],
  [999.6, "1.00 km"],
  [12_345, "12.3 km"],
  [5_570_000, "5,570 km"],
])("%f metres is %s", (metres, text) => {
  expect(formatDistance(metres)).toBe(text);
});

test.each([
  [47.2, "047° true (NE)"],
  [359.7, "000° true (N)"],
  [340, "340° true (N)"],
  [-90, "270° true (W)"],
])("%f degrees is %s", (degrees, text) => {
  expect(formatBearing(degrees)).toBe(text);
});

test("a walk keeps its decimal and a flight does not", () => {
  expect(formatSpeed(1.25)).toBe("4.5 km/h");
  expect(formatSpeed(230.1)).toBe("828 km/h");
});

test("a clock is ahead or behind", () => {
  expect(formatClockOffset(299.98)).toBe("5 min ahead of");
  expect(formatClockOffset(-3660)).toBe("1 h 1 min behind");
});
