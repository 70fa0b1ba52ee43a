import { expect, test } from "vitest";
import type { Form } from "../node/api";
import { formOf, parseRadius, pointsOf } from "./form";

const A = { lat: 46, lon: 8 };
const B = { lat: 46.01, lon: 8 };

test("too few points make no form", () => {
  expect(formOf("hostile", [])).toBeNull();
  expect(formOf("route", [A])).toBeNull();
  expect(formOf("polygon", [A, B])).toBeNull();
  expect(formOf("rangeLine", [A, { ...A }])).toBeNull();
});

test("a circle keeps its radius through its points, even beside a pole", () => {
  for (const lat of [0, 46, 84, -84]) {
    const circle: Form = { type: "circle", centre: { lat, lon: 8 }, radius: 900_000 };
    expect(formOf("circle", pointsOf(circle))).toEqual(circle);
  }
});

test("a radius is typed in metres or kilometres", () => {
  expect(["250", "1,200 m", " 1.5KM"].map((text) => parseRadius(text, "metric"))).toEqual([
    250, 1200, 1500,
  ]);
  for (const text of ["", "0", "-5", "1,5 km", "0,500 km", "3 leagues", "6000 km", "wide"]) {
    expect(parseRadius(text, "metric")).toBeNull();
  }
});

test("a bare radius is in the operator's units, and any other may be named", () => {
  expect(parseRadius("1,000", "imperial")).toBeCloseTo(304.8);
  expect(parseRadius("250 m", "imperial")).toBe(250);
  expect(parseRadius("2 nm", "metric")).toBe(3704);
});
