// Reads a latitude and a longitude: decimal degrees, degrees and minutes, or DMS.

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
];

const UNREADABLE = { problem: "Type a position such as 45.4215, -75.6972 or 18T VR 45454 30011." };

/** Expects capitals, single spaces and plain ° ' " - marks. */
export function parseAngles(text: string): Understood | Misread {
  if (/\d,\d/.test(text) && text.split(/[,;/]/).length > 2) {
    return { problem: "Write decimals with a point, as in 45.4215, -75.6972." };
  }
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
  if (Math.abs(lat.degrees) > 90) {
    return { problem: `A latitude is at most 90°${letters ? "" : ", and comes first"}.` };
  }
  if (Math.abs(lon.degrees) > 180) return { problem: "A longitude is at most 180°." };
  return { position: { lat: lat.degrees, lon: lon.degrees } };
}
