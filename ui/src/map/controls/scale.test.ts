import { expect, test } from "vitest";
import { scaleAt } from "./scale";

test("the bar is a round distance that fits", () => {
  expect(scaleAt(0, 10, 140, "metric")).toEqual({ pixels: 131, text: "10 km" });
  expect(scaleAt(0, 18, 140, "metric")).toEqual({ pixels: 67, text: "20 m" });
});

test("at sixty degrees the same bar is half the distance", () => {
  expect(scaleAt(60, 10, 140, "metric")).toEqual({ pixels: 131, text: "5 km" });
});

test("it is round in the operator's own units", () => {
  expect(scaleAt(0, 10, 140, "imperial")).toEqual({ pixels: 105, text: "5 mi" });
  expect(scaleAt(0, 18, 140, "imperial")).toEqual({ pixels: 102, text: "100 ft" });
  expect(scaleAt(0, 14, 140, "nautical")).toEqual({ pixels: 78, text: "0.2 NM" });
});
