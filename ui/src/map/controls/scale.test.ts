import { expect, test } from "vitest";
import { scaleAt } from "./scale";

test("the bar is a round distance that fits", () => {
  expect(scaleAt(0, 10, 140)).toEqual({ pixels: 131, text: "10 km" });
  expect(scaleAt(0, 18, 140)).toEqual({ pixels: 67, text: "20 m" });
});

test("at sixty degrees the same bar is half the distance", () => {
  expect(scaleAt(60, 10, 140)).toEqual({ pixels: 131, text: "5 km" });
});
