// Reads a position as an operator types or pastes it. What could mean two places is a question.

import type { LatLon } from "../node/api";
import { parseAngles } from "./angles";
import { parseGrid } from "./grid";
import type { Misread, Understood } from "./reading";
import { parseUtm } from "./utm";

/** Null for blank text. */
export function parsePosition(typed: string): Understood | Misread | null {
  const text = plain(typed);
  return text === "" ? null : (parseGrid(text) ?? parseUtm(text) ?? parseAngles(text));
}

/** Keyboards, word processors and web pages each have their own marks. */
function plain(text: string): string {
  return text
    .replace(/[º˚⁰]/g, "°")
    .replace(/[′‵’‘‚‛ʼʹ´`]/g, "'")
    .replace(/[″‶”“„‟ʺ˝¨]|''/g, '"')
    .replace(/[−‐‑‒–—]/g, "-")
    .normalize("NFKC")
    .replace(/\p{Cf}/gu, "")
    .replace(/[\s()[\]«»]+/g, " ")
    .replace(/^ ?['"](.*)['"][ .,;]*$/, "$1")
    .replace(/"+/g, '"')
    .replace(/[ .,;]+$/, "")
    .trim()
    .toUpperCase();
}

/** Null for nothing typed, or a mistake. */
export function positionOf(reading: Understood | Misread | null): LatLon | null {
  return reading && "position" in reading ? reading.position : null;
}
