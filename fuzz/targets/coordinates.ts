// A position as it is typed into the page.

import type { LatLon } from "../../ui/src/node/api";
import { formatPosition } from "../../ui/src/position/format";
import { parsePosition, positionOf } from "../../ui/src/position/parse";
import { explore } from "../src/explore";

const METRES_IN_DEGREE = 111_320;
const FORMATS = ["decimal", "dms", "mgrs"] as const;
const DECIMAL = /^(-?\d+\.\d+),? (-?\d+\.\d+)$/;

/** The most that the page's field takes. */
const LONGEST = 100;
const WORDS = [
  ..."0123456789 .,;:/+-°'\"′″−º()\t\u00a0\u200e５ßabcdefghijklmnopqrstuvwxyzNSEW",
  ..."LAT LON NORTH SOUTH DEG GEO: MGRS ZONE 60X 1C 32V 59.99 90 180 00000 99999".split(" "),
];

void explore(check, WORDS, LONGEST);

function check(text: string): void {
  const insist = (holds: boolean, fault: string): void => {
    if (!holds) throw new Error(`${JSON.stringify(text)} ${fault}`);
  };
  const reading = parsePosition(text);
  if (!reading) return;

  const places =
    "position" in reading
      ? [reading.position, reading.swapped ?? []].flat()
      : (reading.candidates ?? []).map(({ position }) => position);
  for (const place of places) {
    insist(Math.abs(place.lat) <= 90 && Math.abs(place.lon) <= 180, "is not on Earth");
    for (const written of FORMATS.map((format) => formatPosition(place, format))) {
      insist(metres(place, positionOf(parsePosition(written))) < 2.5, `is not at ${written}`);
    }
  }

  const [lat = NaN, lon = NaN] = DECIMAL.exec(text)?.slice(1).map(Number) ?? [];
  if (Math.abs(lat) <= 90 && Math.abs(lon) <= 180) {
    insist(metres({ lat, lon }, positionOf(reading)) === 0, "is not read as it stands");
  }
  const pasted = parsePosition(` ${text}\r\n`);
  insist(JSON.stringify(pasted) === JSON.stringify(reading), "changes with the space round it");
}

function metres(from: LatLon, to: LatLon | null): number {
  if (!to) return Infinity;
  const east = (((to.lon - from.lon + 540) % 360) - 180) * Math.cos((from.lat * Math.PI) / 180);
  return Math.hypot(to.lat - from.lat, east) * METRES_IN_DEGREE;
}
