// Reads Universal Transverse Mercator coordinates.

import proj4 from "proj4";
import type { LatLon } from "../node/api";
import { NORTH_LIMIT, SOUTH_LIMIT } from "./grid";
import type { Misread, Understood } from "./reading";

/** From south to north. The last runs on to the grid's limit. */
const BANDS = "CDEFGHJKLMNPQRSTUVWX";
const BAND_DEGREES = 8;
/** Degrees. A map sheet that straddles two bands names only one. */
const SLACK = 0.5;

const ZONES = 60;
const EASTINGS = { least: 100_000, most: 900_000 };
const MOST_NORTHING = 10_000_000;

/** An E that an N follows names the easting, and is no band. */
const ZONE = String.raw`(?:UTM:? ?)?(?:ZONE )?(\d{1,2})(?:(?! E:? ?\d[^N]*N:? ?\d) ?(NORTH|SOUTH|[A-Z])[ ,;:]*|[ ,;:]+)`;
const EASTING = String.raw`(?:E:? ?)?(0?\d{3} ?\d{3}(?:[.,]\d+)?) ?M? ?E?`;
const NORTHING = String.raw`(?:N:? ?)?((?:\d{1,2} \d{3} \d{3}|\d{1,8})(?:[.,]\d+)?) ?M? ?N?`;
const UTM = new RegExp(`^${ZONE}${EASTING}[ ,;/]+${NORTHING}$`);

/** Expects capitals and single spaces. Null if the text is not shaped like UTM. */
export function parseUtm(text: string): Understood | Misread | null {
  const match = UTM.exec(text);
  if (!match) return null;
  const [, number, letter = "", ...figures] = match;
  const zone = Number(number);
  const [easting = NaN, northing = NaN] = figures.map((each) =>
    Number(each.replace(",", ".").replaceAll(" ", "")),
  );

  if (zone < 1 || zone > ZONES) return { problem: "A UTM zone is a number from 1 to 60." };
  if (easting < EASTINGS.least || easting > EASTINGS.most || northing > MOST_NORTHING) {
    return { problem: "A UTM easting is 100000 to 900000, and a northing at most 10000000." };
  }

  const [north, south] = ["", "+south"].map((hemisphere) => {
    const grid = `+proj=utm +zone=${zone} ${hemisphere} +datum=WGS84`;
    const [lon = NaN, lat = NaN] = proj4(grid).inverse([easting, northing]);
    return lat >= SOUTH_LIMIT - SLACK && lat <= NORTH_LIMIT + SLACK ? { lat, lon } : null;
  });
  // Band N is in the north, so that letter means one place however it is meant. Band S is too.
  const candidates = [
    {
      position: ["", "N", "NORTH"].includes(letter) || isInBand(north, letter) ? north : null,
      meaning: letter === "S" ? "Band S, north of the equator" : "Northern hemisphere",
    },
    {
      position: ["", "S", "SOUTH"].includes(letter) || isInBand(south, letter) ? south : null,
      meaning: "Southern hemisphere",
    },
  ].flatMap(({ position, meaning }) => (position ? { position, meaning } : []));

  const [first, second] = candidates;
  if (!first) return { problem: `That northing is not in zone ${zone}${letter}. Check both.` };
  if (!second) return { position: first.position };
  const problem = letter ? "Is S the latitude band, or south?" : "North or south of the equator?";
  return { problem, candidates };
}

function isInBand(position: LatLon | null | undefined, letter: string): boolean {
  const index = BANDS.indexOf(letter);
  if (!position || index < 0) return false;
  const from = SOUTH_LIMIT + index * BAND_DEGREES;
  const to = index === BANDS.length - 1 ? NORTH_LIMIT : from + BAND_DEGREES;
  return position.lat >= from - SLACK && position.lat <= to + SLACK;
}
