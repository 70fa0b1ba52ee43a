import { expect, test } from "vitest";
import { asText, linesOf } from "./nine-line";

const REQUEST = { title: "MED.1", lines: [{ name: "Security", value: "" }], notes: ["Two dogs"] };
const OTTAWA = { lat: 45.4215, lon: -75.6972 };

test("the location is given in MGRS too, but only once", () => {
  expect(linesOf(REQUEST, OTTAWA, "decimal")[0]?.value).toMatch(/^45.42150, -75.69720\n18T.+$/);
  expect(linesOf(REQUEST, OTTAWA, "mgrs")[0]?.value).toMatch(/^18T.+$/);
});

test("the text is numbered, and says what was not given", () => {
  expect(asText(REQUEST, linesOf(REQUEST, null, "dms"))).toBe(
    "CASEVAC: MED.1\n1. Pickup location: Not given\n2. Security: Not given\nTwo dogs",
  );
});
