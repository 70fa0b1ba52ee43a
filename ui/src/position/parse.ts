// Reads a position as an operator types or pastes it. What could mean two places is refused.

import type { LatLon } from "../node/api";
import { parseAngles } from "./angles";
import { parseGrid } from "./grid";
import type { Misread, Understood } from "./reading";

/** Null for blank text. */
export function parsePosition(typed: string): Understood | Misread | null {
  const text = plain(typed);
  return text === "" ? null : (parseGrid(text) ?? parseAngles(text));
}

/** Keyboards, word processors and web pages each have their own marks. */
function plain(text: string): string {
  return text
    .replace(/[º˚]/g, "°")
    .replace(/[′’‘ʼ´`]/g, "'")
    .replace(/[″”“„]|''/g, '"')
    .replace(/[−–—]/g, "-")
    .normalize("NFKC")
    .replace(/[\s\p{Cf}()[\]]+/gu, " ")
    .trim()
    .toUpperCase();
}

/** Null for nothing typed, or a mistake. */
export function positionOf(reading: Understood | Misread | null): LatLon | null {
  return reading && "position" in reading ? reading.position : null;
}
