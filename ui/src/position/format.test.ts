import { expect, test } from "vitest";
import { formatPosition } from "./format";

// The grid references agree with NGA GeoTrans.
test.each([
  [45.4215, -75.6972, "decimal", "45.42150, -75.69720"],
  [-0.000001, 0, "decimal", "0.00000, 0.00000"],
  [10, 190, "decimal", "10.00000, -170.00000"],
  [45.4215, -75.6972, "dms", "45°25′17.4″N 75°41′49.9″W"],
  [-33.05125, 151.0025, "dms", "33°03′04.5″S 151°00′09.0″E"],
  [9.999999, -0.000001, "dms", "10°00′00.0″N 0°00′00.0″E"],
  [0, 0, "mgrs", "31N AA 66021 00000"],
  [45.4215, -75.6972, "mgrs", "18T VR 45454 30011"],
  [-33.8568, 151.2153, "mgrs", "56H LH 34900 52288"],
  [86, 10, "mgrs", "86.00000, 10.00000"],
  [-80.5, 10, "mgrs", "-80.50000, 10.00000"],
] as const)("%f, %f in %s is %s", (lat, lon, format, text) => {
  expect(formatPosition({ lat, lon }, format)).toBe(text);
});
