import { expect, test } from "vitest";
import type { Form, LatLon } from "../../node/api";
import { pointsOf } from "../form";
import { gripsOf, moved, reshaped, withoutPoint } from "./grips";

const at = (lat: number, lon: number): LatLon => ({ lat, lon });
const TRIANGLE: Form = { type: "polygon", points: [at(0, 0), at(0, 2), at(2, 2)] };

test("a polygon takes a new corner on its closing side", () => {
  const closing = gripsOf(TRIANGLE).filter(({ role }) => role === "between")[2];
  expect(closing?.at).toEqual(at(1, 1));
  expect(closing && pointsOf(reshaped(TRIANGLE, closing, at(2, 0)))[3]).toEqual(at(2, 0));
});

test("a shape keeps the points that it needs", () => {
  expect(withoutPoint(TRIANGLE, 0)).toBeNull();
  expect(withoutPoint({ type: "circle", centre: at(0, 0), radius: 5 }, 1)).toBeNull();
  expect(withoutPoint({ ...TRIANGLE, type: "line" }, 1)).toEqual({
    type: "line",
    points: [at(0, 0), at(2, 2)],
  });
});

test("longitudes stay on Earth across the antimeridian", () => {
  const across = moved(TRIANGLE, at(0, 179.5));
  expect(pointsOf(across).map(({ lon }) => lon)).toEqual([179.5, -178.5, -178.5]);
  expect(gripsOf(across).find(({ role }) => role === "between")?.at.lon).toBe(-179.5);
});
