import { expect, test } from "vitest";
import type { Units } from "../node/api";
import { describeFilter, draftOf, readDraft, toggleType, type Draft } from "./filter";

const FILTER = {
  types: ["a-f", "u-d"],
  area: { centre: { lat: 45.5, lon: -75.25 }, radiusKm: 2.5 },
  rate: 40,
};

const read = (change: Partial<Draft>, units: Units = "metric") =>
  readDraft({ ...draftOf(FILTER, units), ...change }, FILTER, units);

test("a filter that is saved untouched stays the same", () => {
  expect(read({})).toEqual(FILTER);
  const open = { types: [], area: null, rate: 25 };
  expect(readDraft(draftOf(open, "metric"), open, "metric")).toEqual(open);
});

test("half an area is a mistake, not everywhere", () => {
  expect(read({ centre: "" })).toMatch("centre");
  expect(read({ radius: "" })).toMatch("radius");
});

test.each(["", "0", "1001", "2.5", "fast"])("%j is not a rate", (rate) => {
  expect(read({ rate })).toMatch("rate");
});

test("a common type is toggled among those that were typed", () => {
  expect(toggleType("a-f-G  b-r", "a-h")).toBe("a-f-G, b-r, a-h");
  expect(toggleType("a-f-G, a-h", "a-h")).toBe("a-f-G");
});

test("the radius is in the operator's units, and does not creep through them", () => {
  expect(read({}, "imperial")).toEqual(FILTER);
  expect(read({ radius: "10" }, "nautical")).toMatchObject({ area: { radiusKm: 18.52 } });
  expect(describeFilter(FILTER, "imperial")).toContain("within 1.5534 mi");
});
