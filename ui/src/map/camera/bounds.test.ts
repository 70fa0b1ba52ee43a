import { expect, test } from "vitest";
import { boundsOf } from "./bounds";

const at = (lat: number, lon: number) => ({ lat, lon });

test("nothing has no bounds, and a point is its own", () => {
  expect(boundsOf([])).toBeNull();
  expect(boundsOf([at(45, -75)])).toEqual([-75, 45, -75, 45]);
});

test("an ordinary box runs from west to east", () => {
  expect(boundsOf([at(1, 20), at(5, -10), at(-3, 0)])).toEqual([-10, -3, 20, 5]);
});

test("a team astride the antimeridian is boxed the short way", () => {
  expect(boundsOf([at(-17, 179), at(-16, -179), at(-16, 182)])).toEqual([179, -17, 182, -16]);
});
