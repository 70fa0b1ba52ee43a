// Writes a position in each of the formats that the operator can choose.

import type { CoordinateFormat, LatLon } from "../node/api";
import { formatGrid } from "./grid";
import { wrapLongitude } from "./longitude";

/** Five places of a degree are about a metre, like a ten-figure grid reference. */
const DECIMAL_PLACES = 5;
const TENTHS_IN_MINUTE = 600;
const TENTHS_IN_DEGREE = 60 * TENTHS_IN_MINUTE;

export function formatPosition({ lat, lon }: LatLon, format: CoordinateFormat): string {
  const position = { lat, lon: wrapLongitude(lon) };
  switch (format) {
    case "decimal":
      return decimal(position);
    case "dms":
      return `${dms(lat, "N", "S")} ${dms(position.lon, "E", "W")}`;
    case "mgrs":
      return formatGrid(position) ?? decimal(position);
  }
}

function decimal({ lat, lon }: LatLon): string {
  // Rounding first keeps the minus sign off a zero.
  const write = (angle: number): string =>
    Number(angle.toFixed(DECIMAL_PLACES)).toFixed(DECIMAL_PLACES);
  return `${write(lat)}, ${write(lon)}`;
}

function dms(angle: number, positive: string, negative: string): string {
  // Rounded once, to tenths of a second, so that 59.96″ carries into the minutes.
  const tenths = Math.round(Math.abs(angle) * TENTHS_IN_DEGREE);
  const degrees = Math.floor(tenths / TENTHS_IN_DEGREE);
  const minutes = String(Math.floor(tenths / TENTHS_IN_MINUTE) % 60).padStart(2, "0");
  const seconds = ((tenths % TENTHS_IN_MINUTE) / 10).toFixed(1).padStart(4, "0");
  return `${degrees}°${minutes}′${seconds}″${angle < 0 && tenths > 0 ? negative : positive}`;
}
