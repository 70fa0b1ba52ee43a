// MIL-STD-2525C symbol codes: finding one that has a drawing, and its affiliation's colour.

import ms from "milsymbol";

/** Where the six function letters lie, which go from general to particular. */
const FUNCTION_START = 4;
const FUNCTION_END = 10;

const UNKNOWN_GROUND = "SUGP-----------";

/** The standard's light fills, by affiliation letter. Jokers and fakers are drawn as hostile. */
const AFFILIATION_COLORS = [
  { letters: "FADM", color: "#80e0ff" },
  { letters: "HSJK", color: "#ff8080" },
  { letters: "NL", color: "#aaffaa" },
];
const UNKNOWN_COLOR = "#ffff80";

/** The most particular code, at or above `sidc` in the hierarchy, that milsymbol can draw. */
export function drawableSidc(sidc: string): string {
  for (let end = FUNCTION_END; end >= FUNCTION_START; end--) {
    const code = sidc.slice(0, end).padEnd(FUNCTION_END, "-") + sidc.slice(FUNCTION_END);
    if (isDrawable(code)) return code;
  }
  // Whose it is matters more than what it is.
  const bareFrame = `S${sidc[1] ?? "U"}${UNKNOWN_GROUND.slice(2)}`;
  return isDrawable(bareFrame) ? bareFrame : UNKNOWN_GROUND;
}

export function affiliationColor(sidc: string): string {
  const letter = sidc[1] ?? "U";
  return AFFILIATION_COLORS.find(({ letters }) => letters.includes(letter))?.color ?? UNKNOWN_COLOR;
}

function isDrawable(sidc: string): boolean {
  return new ms.Symbol(sidc).isValid() === true;
}
