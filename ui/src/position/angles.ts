// Reads a latitude and a longitude: decimal degrees, degrees and minutes, or DMS.

import type { LatLon } from "../node/api";
import type { Misread, Understood } from "./reading";

interface Angle {
  degrees: number;
  hemisphere: string | undefined;
}

const NUMBER = String.raw`(\d+(?:\.\d*)?|\.\d+)(?![\d.])`;
const ANGLE = new RegExp(
  String.raw`^([NSEW])? ?([+-])?${NUMBER} ?[°:]? ?(?:${NUMBER} ?[':]? ?(?:${NUMBER} ?"?)?)? ?([NSEW])?$`,
);

/** Ways to tell where one angle ends and the other begins, the surest first. */
const DIVISIONS = [
  /^([^,;/]+)[,;/]([^,;/]+)$/,
  /^([NSEW][^NSEW]+)([NSEW].+)$/,
  /^([^NSEW]+[NSEW])(.+)$/,
  /^(.+) ([+-].+)$/,
  /^(.+°.*?)[ '"]([\d.]+ ?°.*)$/,
  /^([^ ']+) ([^ ']+)$/,
  /^([-+]?\d+ [\d.]+) (\d+ [\d.]+)$/,
  /^([-+]?\d+ \d+ [\d.]+) (\d+ \d+ [\d.]+)$/,
];

const UNREADABLE = { problem: "Type a position such as 45.4215, -75.6972 or 18T VR 45454 30011." };

/** A comma between digits, which may mark decimals or part the latitude from the longitude. */
const TIGHT_COMMA = /(\d),(?=\d)/g;

/** Expects capitals, single spaces and plain ° ' " - marks. */
export function parseAngles(typed: string): Understood | Misread {
  const text = withoutWords(typed);
  const commas = [...text.matchAll(TIGHT_COMMA)].map(({ index }) => index + 1);
  // Nobody marks decimals both ways at once.
  if (commas.length === 0 || text.includes(".")) return parsePair(text);

  const pointed = text.replace(TIGHT_COMMA, "$1.");
  const allDecimal = parsePair(pointed);
  if (commas.length > 1 && isPlace(allDecimal)) return allDecimal;
  const parted = commas.map((at) => parsePair(`${pointed.slice(0, at)},${pointed.slice(at + 1)}`));
  const readings = [allDecimal, ...parted];

  const candidates = readings.flatMap((reading) =>
    "position" in reading ? { position: reading.position, meaning: inWords(reading.position) } : [],
  );
  const distinct = [...new Map(candidates.map((each) => [each.meaning, each])).values()];
  if (distinct.length > 1) return { problem: "Which comma marks decimals?", candidates: distinct };
  return readings.find((reading) => "position" in reading) ?? readings.find(isPlace) ?? allDecimal;
}

function isPlace(reading: Understood | Misread): boolean {
  return "position" in reading || reading.candidates !== undefined;
}

function inWords({ lat, lon }: LatLon): string {
  return `Latitude ${Number(lat.toFixed(5))}, longitude ${Number(lon.toFixed(5))}`;
}

/** Turns the words that programs and people put round angles into marks and letters. */
function withoutWords(text: string): string {
  const lat = /\bLAT(?:ITUDE)?\b[ :=]*(.+?)[ ,;]*(?:\bLO?NG?(?:ITUDE)?\b|$)/.exec(text)?.[1];
  const lon = /\bLO?NG?(?:ITUDE)?\b[ :=]*(.+?)[ ,;]*(?:\bLAT(?:ITUDE)?\b|$)/.exec(text)?.[1];
  return (
    (lat && lon ? `${lat}; ${lon}` : text)
      .replace(/^GEO:/, "")
      // Sea charts put the mark before the decimal point.
      .replace(/(\d)([°'"])(\.\d+)/g, "$1$3$2")
      .replace(/\b(NORTH|SOUTH|EAST|WEST)\b/g, (word) => word.charAt(0))
      .replace(/(\d) ?(?:DEG|[D*]|O(?= ?[\d.,]+ ?'))(?![A-Z])/g, "$1°")
  );
}

function parsePair(text: string): Understood | Misread {
  const halves = DIVISIONS.map((division) => division.exec(text)).find((match) => match !== null);
  if (!halves) return undivided(text);

  const first = parseAngle(halves[1] ?? "");
  if ("problem" in first) return first;
  const second = parseAngle(halves[2] ?? "");
  if ("problem" in second) return second;
  return combine(first, second);
}

function undivided(text: string): Misread {
  if (/^[-+\d. ]+$/.test(text) && text.split(" ").length > 2) {
    return { problem: "Put a comma between the latitude and the longitude." };
  }
  return ANGLE.test(text) ? { problem: "Give both a latitude and a longitude." } : UNREADABLE;
}

function parseAngle(text: string): Angle | Misread {
  const match = ANGLE.exec(text.trim());
  if (!match) return UNREADABLE;
  const [, before, sign, degrees = "", minutes, seconds, after] = match;
  const hemisphere = before ?? after;

  if (before && after) return UNREADABLE;
  if (sign && hemisphere) return { problem: "Use a sign or a letter (N, S, E, W), not both." };
  if ((minutes && degrees.includes(".")) || (seconds && minutes?.includes("."))) {
    return { problem: "Only the last number of a latitude or longitude can have decimals." };
  }
  if (Number(minutes) >= 60 || Number(seconds) >= 60) {
    return { problem: "Minutes and seconds must be less than 60." };
  }

  const size = Number(degrees) + Number(minutes ?? 0) / 60 + Number(seconds ?? 0) / 3600;
  const negative = sign === "-" || hemisphere === "S" || hemisphere === "W";
  return { degrees: negative ? -size : size, hemisphere };
}

function combine(first: Angle, second: Angle): Understood | Misread {
  const letters = `${first.hemisphere ?? ""}${second.hemisphere ?? ""}`;
  // Taking a missing letter for north or east could put the operator on another continent.
  if (!/^(|[NS][EW]|[EW][NS])$/.test(letters)) {
    return { problem: "Give N or S for the latitude, and E or W for the longitude." };
  }
  const [lat, lon] = /^[EW]/.test(letters) ? [second, first] : [first, second];
  const swappable = letters === "" && Math.abs(lon.degrees) <= 90 && Math.abs(lat.degrees) <= 180;
  const swapped = { lat: lon.degrees, lon: lat.degrees };
  if (Math.abs(lat.degrees) > 90 && swappable) {
    const problem = "A latitude is at most 90°. Did the longitude come first?";
    return { problem, candidates: [{ position: swapped, meaning: inWords(swapped) }] };
  }
  if (Math.abs(lat.degrees) > 90) {
    return { problem: `A latitude is at most 90°${letters ? "" : ", and comes first"}.` };
  }
  if (Math.abs(lon.degrees) > 180) return { problem: "A longitude is at most 180°." };
  const position = { lat: lat.degrees, lon: lon.degrees };
  return swappable && lat.degrees !== lon.degrees ? { position, swapped } : { position };
}
