// Writes a position in each of the formats that the operator can choose.

import { forward } from "mgrs";
import type { CoordinateFormat, LatLon } from "../node/api";

/** Five places of a degree are about a metre, like a ten-figure grid reference. */
const DECIMAL_PLACES = 5;
const TENTHS_IN_MINUTE = 600;
const TENTHS_IN_DEGREE = 60 * TENTHS_IN_MINUTE;

/** The polar caps have a grid of their own, which the mgrs package lacks. */
const GRID_LATITUDES = { south: -80, north: 84 };

export function formatPosition({ lat, lon }: LatLon, format: CoordinateFormat): string {
  // A map that has been dragged round the world counts on past ±180.
  const position = { lat, lon: Math.abs(lon) > 180 ? lon - 360 * Math.round(lon / 360) : lon };
  switch (format) {
    case "decimal":
      return decimal(position);
    case "dms":
      return `${dms(lat, "N", "S")} ${dms(position.lon, "E", "W")}`;
    case "mgrs":
      return onGrid(position) ? gridReference(position) : decimal(position);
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

function onGrid({ lat }: LatLon): boolean {
  return lat >= GRID_LATITUDES.south && lat < GRID_LATITUDES.north;
}

function gridReference({ lat, lon }: LatLon): string {
  return forward([lon, lat]).replace(/([A-Z]{2})(\d{5})(\d{5})$/, " $1 $2 $3");
}
