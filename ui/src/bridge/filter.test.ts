import { expect, test } from "vitest";
import { draftOf, readDraft, toggleType } from "./filter";

const FILTER = {
  types: ["a-f", "u-d"],
  area: { centre: { lat: 45.5, lon: -75.25 }, radiusKm: 2.5 },
  rate: 40,
};

test("a filter that is saved untouched stays the same", () => {
  expect(readDraft(draftOf(FILTER))).toEqual(FILTER);
  const open = { types: [], area: null, rate: 25 };
  expect(readDraft(draftOf(open))).toEqual(open);
});

test("half an area is a mistake, not everywhere", () => {
  expect(readDraft({ ...draftOf(FILTER), centre: "" })).toMatch("centre");
  expect(readDraft({ ...draftOf(FILTER), radiusKm: "" })).toMatch("radius");
});

test.each(["", "0", "1001", "2.5", "fast"])("%j is not a rate", (rate) => {
  expect(readDraft({ ...draftOf(FILTER), rate })).toMatch("rate");
});

test("a common type is toggled among those that were typed", () => {
  expect(toggleType("a-f-G  b-r", "a-h")).toBe("a-f-G, b-r, a-h");
  expect(toggleType("a-f-G, a-h", "a-h")).toBe("a-f-G");
});
