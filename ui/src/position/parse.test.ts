import { expect, test } from "vitest";
import type { LatLon } from "../node/api";
import { formatPosition } from "./format";
import { parsePosition } from "./parse";

const METRES_IN_DEGREE = 111_320;

function metresFrom(expected: LatLon, text: string): number {
  const reading = parsePosition(text);
  if (!reading || "problem" in reading) throw new Error(`${text}: ${reading?.problem}`);
  const { lat, lon } = reading.position;
  expect(Math.abs(lon)).toBeLessThanOrEqual(180);
  const east = (((lon - expected.lon + 540) % 360) - 180) * Math.cos((lat * Math.PI) / 180);
  return Math.hypot(lat - expected.lat, east) * METRES_IN_DEGREE;
}

test.each([
  "45.4215, -75.6972",
  "45.4215,-75.6972",
  " (+45.4215 −75.6972) ",
  "45.4215° -75.6972°",
  "45.4215n 75.6972w",
  "N45.4215 W75.6972",
  "75.6972 W, 45.4215 N",
  "45 25.29 -75 41.832",
  "N 45° 25.29' W 075° 41.832'",
  `45°25'17.4"N75°41'49.92"W`,
  "45º25’17.4”N 75º41’49.92”W",
  "45° 25′ 17.4″ N, 75° 41′ 49.92″ W",
  "45°25'17.4'' -75°41'49.92''",
  "45°25'.29N 75°41'.832W",
  "45°.4215 -75°.6972",
  "45:25:17.4N 75:41:49.92W",
  "45 25 17.4 N 75 41 49.92 W",
  "18T VR 45454 30011",
  "18tvr4545430011",
  "MGRS: 18T-VR-45454-30011",
  "45,4215 -75,6972",
  "45,4215; -75,6972",
  "45,4215, -75,6972",
  "45,4215,-75,6972",
  "45°25,29'N 75°41,832'W",
  "45°25´17,4´´N 75°41´49,92´´W",
  "45 deg 25' 17.40\" N, 75 deg 41' 49.92\" W",
  "45d25'17.4\"N\t75d41'49.92\"W",
  "45.4215 north 75.6972 west",
  "lon: -75.6972, lat: 45.4215",
  "Latitude 45,4215 Longitude -75,6972",
  `45o25'17.4"N 75o41'49.92"W`,
  `"45°25'17.4""N 75°41'49.92""W"`,
  "18T 445 454 5 030 012",
  "geo:45.4215,-75.6972",
  "“45.4215, -75.6972”",
  "'45.4215N 75.6972W'",
  "\ufeff45.4215,\u00a0\u200e-75.6972.\r\n",
  "１８Ｔ ＶＲ ４５４５４ ３００１１",
])("%s is Ottawa", (text) => {
  expect(metresFrom({ lat: 45.4215, lon: -75.6972 }, text)).toBeLessThan(1);
});

test.each([
  ["-0 30, -0 15", -0.5, -0.25],
  ["48°30' 2°15'", 48.5, 2.25],
  [`48°30'36"2°15'18"`, 48.51, 2.255],
  ["48.5 2.25", 48.5, 2.25],
  ["48,5 2,25", 48.5, 2.25],
  ["48,5,2,25", 48.5, 2.25],
  ["48,2", 48, 2],
  ["48 30 2 15", 48.5, 2.25],
  ["48 30 36 2 15 18", 48.51, 2.255],
  ["90S 180E", -90, 180],
])("%s is %f, %f", (text, lat, lon) => {
  expect(metresFrom({ lat, lon }, text)).toBeLessThan(0.01);
});

// The figures are from `gdaltransform` (GDAL 3.6), between EPSG:4326 and each zone's own code.
test.each([
  ["18T 445454.37 5030011.83", 45.4215, -75.6972],
  ["UTM zone 18N 445454,37 5030011,83", 45.4215, -75.6972],
  ["18 t 0445454.37mE, 5030011.83mN", 45.4215, -75.6972],
  ["56H 334900.57 6252288.75", -33.8568, 151.2153],
  ["56S 334900.57 6252288.75", -33.8568, 151.2153],
  ["19 south E545000.05 N3927239.38", -54.8, -68.3],
  ["33X 513696.95 8680760.05", 78.2, 15.6],
  ["1N 177176.04 55336.38", 0.5, -179.9],
  ["32V 180682.68 6710030.41", 60.4, 3.2],
])("UTM %s is %f, %f", (text, lat, lon) => {
  expect(metresFrom({ lat, lon }, text)).toBeLessThan(0.02);
});

test.each([
  ["33S 500000 4000000", "band", ["36.14472, 15.00000", "-54.14810, 15.00000"]],
  ["33 500000 4000000", "North or south", ["36.14472, 15.00000", "-54.14810, 15.00000"]],
  ["12,34,56", "Which comma", ["12.00000, 34.56000", "12.34000, 56.00000"]],
  ["-122.4, 37.8", "longitude come first", ["37.80000, -122.40000"]],
  ["-122,4 37,8", "longitude come first", ["37.80000, -122.40000"]],
])("%s is a question", (text, question, places) => {
  const reading = parsePosition(text);
  expect(reading).toMatchObject({ problem: expect.stringContaining(question) });
  const candidates = reading && "candidates" in reading ? reading.candidates : [];
  expect(candidates?.map(({ position }) => formatPosition(position, "decimal"))).toEqual(places);
});

test("a short grid reference says how large its square is", () => {
  expect(parsePosition("18T VR 454 300")).toMatchObject({ square: 100 });
  expect(parsePosition("04QFJ1267")).toMatchObject({ square: 1000 });
});

test("blank text is neither a position nor a mistake", () => {
  expect(parsePosition("  ")).toBeNull();
});

test.each([
  ["Ottawa", "such as"],
  ["1.2.3, 4", "such as"],
  ["45° 25.5'", "both a latitude and a longitude"],
  ["45.4215", "both a latitude and a longitude"],
  ["45 25 75", "Put a comma"],
  ["45.4N 75.7", "E or W"],
  ["45.4N 75.7S", "E or W"],
  ["45.4N -75.7W", "not both"],
  ["45 60 N 75 41 W", "less than 60"],
  ["45.5 25, 75 41", "last number"],
  ["-122.4, 137.8", "comes first"],
  ["61T 445454 5030011", "1 to 60"],
  ["18T 945454 5030011", "easting is"],
  ["18P 445454 5030011", "not in zone 18P"],
  ["18I 445454 5030011", "not in zone 18I"],
  ["18N 445454 9900000", "not in zone 18N"],
  ["45, 181", "at most 180"],
  ["18T VR", "Add the easting"],
  ["18T VR 4545 300123", "same number"],
  ["18TVR454523001", "same number"],
  ["18T VR 454521 300121", "at most five"],
  ["18T AR 45454 30011", "not in grid zone 18T"],
  ["18T VF 45454 30011", "not in grid zone 18T"],
  ["18T IO 45454 30011", "not in grid zone 18T"],
  ["61T VR 45454 30011", "not in grid zone 61T"],
  ["32X MH 45454 30011", "not in grid zone 32X"],
])("%s is refused: %s", (text, advice) => {
  expect(parsePosition(text)).toEqual({ problem: expect.stringContaining(advice) });
});

test.each(["decimal", "dms", "mgrs"] as const)("whatever is written in %s reads back", (format) => {
  // Whole degrees fall on the edges of zones and bands; the offsets fall just either side.
  for (const offset of [0, 1e-7, -1e-7, 0.7654321]) {
    for (let lat = -88; lat <= 88; lat += 4) {
      for (let lon = -180; lon <= 180; lon += 3) {
        const position = { lat: lat + offset, lon: lon + offset };
        const text = formatPosition(position, format);
        expect(metresFrom(position, text), text).toBeLessThan(2.5);
      }
    }
  }
});

test.each(["40.1, -1O5.27", "4O.7128, -74.006", "Zone 14 E 620000 N 3350000"])(
  "%s is not taken for some other place",
  (text) => {
    expect(parsePosition(text)).toHaveProperty("problem");
  },
);
