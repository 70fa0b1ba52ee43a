// Makes names comparable.

import { fold } from "../contacts/roster";

/** Without case, accents, spaces or punctuation: "Saint-Étienne" and "st etienne" are the same. */
export function keyOf(name: string): string {
  return fold(name)
    .replaceAll("&", "and")
    .replace(/\bsaint\b/g, "st")
    .replace(/[^\p{L}\p{N}]|\p{Lm}/gu, "");
}
