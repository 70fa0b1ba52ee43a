// Writes and reads references in the Military Grid Reference System.

import { forward, inverse, toPoint } from "mgrs";
import type { LatLon } from "../node/api";
import { wrapLongitude } from "./longitude";
import type { Misread, Understood } from "./reading";

/** The polar caps have a grid of their own, which the mgrs package lacks. */
export const SOUTH_LIMIT = -80;
export const NORTH_LIMIT = 84;
const MOST_DIGITS = 5;

/** Degrees, about two metres: covers the package's error in converting there and back. */
const SLACK = 2e-5;

const REFERENCE = /^(?:MGRS:? ?)?(\d{1,2}) ?([A-Z])[ -]?([A-Z]{2})[ -]?([\d ,-]*)$/;

/** Null near the poles. */
export function formatGrid({ lat, lon }: LatLon): string | null {
  if (lat < SOUTH_LIMIT || lat >= NORTH_LIMIT) return null;
  return forward([wrapLongitude(lon), lat]).replace(/([A-Z]{2})(\d{5})(\d{5})$/, " $1 $2 $3");
}

/** Expects capitals and single spaces. Null if the text is not shaped like a grid reference. */
export function parseGrid(text: string): Understood | Misread | null {
  const match = REFERENCE.exec(text);
  if (!match) return null;
  const [, number, band, square, figures = ""] = match;
  const zone = `${Number(number)}${band}`;
  const groups = figures.match(/\d+/g) ?? [];
  const digits = groups.join("");

  if (digits === "") return { problem: "Add the easting and the northing." };
  if (digits.length % 2 === 1 || groups.some(({ length }) => length !== groups[0]?.length)) {
    return { problem: "The easting and the northing need the same number of digits." };
  }
  if (digits.length > 2 * MOST_DIGITS) {
    return { problem: "The easting and the northing have at most five digits each." };
  }

  const reference = `${zone}${square}${digits}`;
  if (!touchesZone(reference, zone)) {
    return { problem: `That square is not in grid zone ${zone}. Check the zone and the letters.` };
  }
  const [lon, lat] = toPoint(reference);
  return {
    position: { lat, lon: wrapLongitude(lon) },
    square: 10 ** (MOST_DIGITS - digits.length / 2),
  };
}

/** The package turns most mistyped letters into a place far away, rather than refuse them. */
function touchesZone(reference: string, zone: string): boolean {
  try {
    const [west, south, east, north] = inverse(reference);
    // Meridians crowd towards the poles, where the same distance is ten times the longitude.
    const longitudes = [west - 10 * SLACK, east + 10 * SLACK];
    return [south - SLACK, north + SLACK].some((lat) =>
      longitudes.some((lon) => formatGrid({ lat, lon })?.startsWith(zone)),
    );
  } catch {
    return false;
  }
}
