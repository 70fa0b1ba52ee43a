import { expect, test } from "vitest";
import { answerTo, type Named } from "./answer";
import { Gazetteer } from "./gazetteer";

const GAZETTEER = new Gazetteer({
  countries: [
    ["France", 47_000, 2000, 2],
    ["Trinidad & Tobago", 10_400, -61_300, 6],
    ["United States", 40_000, -100_000, 0],
  ],
  regions: [
    ["France", "FR", ""],
    ["United States", "US", "TX"],
    ["Poland", "PL", ""],
  ],
  towns: [
    ["Paris", 48_853, 2349, 0, 2_100_000],
    ["Łódź", 51_750, 19_467, 2, 770_000],
    ["Saint-Étienne", 45_434, 4390, 0, 180_000],
    ["Paris", 33_661, -95_556, 1, 25_000],
    ["Texas City", 29_384, -94_903, 1, 45_000],
    ["Hawk", 30_000, -97_000, 1, 0],
  ],
});

const NAMED: Named[] = ["HAWK", "ALPHA-1", "ALPHA-10", "🦊", "48 2"].map((name) => ({
  uid: name,
  name,
  note: "Cyan",
  position: null,
}));

const answer = (text: string) => answerTo(text, NAMED, GAZETTEER.find(text));

test.each([
  ["alpha 1", "ALPHA-1", "Cyan"],
  ["🦊", "🦊", "Cyan"],
  [" LODZ\u00a0", "Łódź", "Poland"],
  ["“łódź”", "Łódź", "Poland"],
  ["st etienne", "Saint-Étienne", "France"],
  ["saint-e", "Saint-Étienne", "France"],
  ["Paris, France", "Paris", "France · 2,100,000 people"],
  ["paris tx", "Paris", "TX, United States"],
  ["Paris, TX, United States", "Paris", "TX, United States"],
  ["Paris USA", "Paris", "TX, United States"],
  ["texas, us", "Texas City", "TX"],
  ["trinidad and tobago", "Trinidad & Tobago", "Country"],
  ["U.S.A.", "United States", "Country"],
  ["18T VR 454 300", "45°25′", "100 m square"],
])("%j is certainly %s", (text, name, note) => {
  const { sure, targets } = answer(text);
  expect(sure).toBe(true);
  expect(targets[0]).toMatchObject({
    name: expect.stringContaining(name),
    note: expect.stringContaining(note),
  });
});

test.each([
  ["paris", "2 have that name", ["place", "place"]],
  ["hawk", "2 have that name", ["named", "place"]],
  ["alp", "Which", ["named", "named"]],
  ["48 2", "or a name", ["coordinates", "coordinates", "named"]],
  ["12,34,56", "Which comma", ["coordinates", "coordinates"]],
  ["Paris, Poland", "Check the spelling", []],
  ["N45 61 W75 41", "less than 60", []],
])("%j is not guessed at", (text, message, kinds) => {
  expect(answer(text)).toMatchObject({
    sure: false,
    message: expect.stringContaining(message),
    targets: kinds.map((kind) => ({ kind })),
  });
});

test("the latitude comes first, and the other order is on offer unless letters settle it", () => {
  const places = (text: string) => answer(text).targets.map(({ position }) => position);
  expect(places("46.5, 8")).toEqual([
    { lat: 46.5, lon: 8 },
    { lat: 8, lon: 46.5 },
  ]);
  expect(places("8E 46.5N")).toEqual([{ lat: 46.5, lon: 8 }]);
});
