import { expect, test } from "vitest";
import {
  formatBearing,
  formatClockOffset,
  formatDistance,
  formatSpeed,
  formatWay,
} from "./measures";

test.each([
  [0.2, "0 m"],
  [999.4, "999 m"],
  [999.6, "1.00 km"],
  [12_345, "12.3 km"],
  [5_570_000, "5,570 km"],
])("%f metres is %s", (metres, text) => {
  expect(formatDistance(metres, "metric")).toBe(text);
});

test.each([
  [100, "328 ft", "100 m"],
  [185.2, "608 ft", "0.10 NM"],
  [304.5, "999 ft", "0.16 NM"],
  [304.8, "0.19 mi", "0.16 NM"],
  [16_090, "10.0 mi", "8.69 NM"],
  [42_195, "26.2 mi", "22.8 NM"],
  [5_570_000, "3,461 mi", "3,008 NM"],
])("%f metres is %s, or %s", (metres, imperial, nautical) => {
  expect(formatDistance(metres, "imperial")).toBe(imperial);
  expect(formatDistance(metres, "nautical")).toBe(nautical);
});

test("a range line's label has its length and its bearing", () => {
  expect(formatWay({ metres: 2778, degrees: 45.6 }, "nautical")).toBe("1.50 NM · 046°");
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
  expect(formatSpeed(1.25, "metric")).toBe("4.5 km/h");
  expect(formatSpeed(230.1, "metric")).toBe("828 km/h");
  expect(formatSpeed(230.1, "imperial")).toBe("515 mph");
  expect(formatSpeed(230.1, "nautical")).toBe("447 kn");
});

test("a clock is ahead or behind", () => {
  expect(formatClockOffset(299.98)).toBe("5 min ahead of");
  expect(formatClockOffset(-3660)).toBe("1 h 1 min behind");
});
