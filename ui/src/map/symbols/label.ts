// Paints an entity's label. Canvas 2D shapes the text, so every script comes out right.

import type { Palette } from "../palette";
import { brushOf, font, paint, type Art, type Brush } from "./art";

/** CSS pixels. */
export const LABEL_HEIGHT = 19;
const MAX_TEXT_WIDTH = 150;
const PADDING = 5;

const LABEL_FONT = font(600, 12);

/** More UTF-16 units than can ever fit. Nothing past them is looked at, however long the text. */
const MAX_LENGTH = 96;

const MAX_CACHED_FITS = 4096;

/** A label that is cut to size. */
export interface Fitted {
  text: string;
  /** CSS pixels, with the plate. */
  width: number;
}

const fits = new Map<string, Fitted>();
let ruler: Brush | undefined;

/** The first line of `text`, cut between graphemes so that it measures at most `maxWidth`. */
export function cutToFit(
  text: string,
  maxWidth: number,
  measure: (text: string) => number,
): string {
  const whole = text.trim();
  const [line = ""] = whole.slice(0, MAX_LENGTH).split(/[\n\r\u2028\u2029]/, 1);
  if (line === whole && measure(line) <= maxWidth) return line;

  const graphemes = Array.from(new Intl.Segmenter().segment(line), ({ segment }) => segment);
  if (line.length === MAX_LENGTH) graphemes.pop();
  const keep = (count: number): string => `${graphemes.slice(0, count).join("").trimEnd()}…`;
  let [fitting, tooMany] = [0, graphemes.length + 1];
  while (tooMany - fitting > 1) {
    const count = (fitting + tooMany) >> 1;
    if (measure(keep(count)) <= maxWidth) fitting = count;
    else tooMany = count;
  }
  return keep(fitting);
}

/** `note` follows the text, and is never cut off. */
export function fitLabel(whole: string, note?: string): Fitted {
  const fitted = fitText(whole);
  if (note === undefined) return fitted;
  // The text is isolated, so that its direction cannot reorder the note.
  const text = `\u2068${fitted.text}\u2069 (${note})`;
  return { text, width: plateWidth(text) };
}

function plateWidth(text: string): number {
  return 2 * Math.ceil(measure(text) / 2 + PADDING);
}

function fitText(whole: string): Fitted {
  const label = whole.trimStart().slice(0, 2 * MAX_LENGTH);
  let fitted = fits.get(label);
  if (!fitted) {
    if (fits.size >= MAX_CACHED_FITS) fits.clear();
    const text = cutToFit(label, MAX_TEXT_WIDTH, measure);
    fitted = { text, width: plateWidth(text) };
    fits.set(label, fitted);
  }
  return fitted;
}

export function paintLabel(label: Fitted, selected: boolean, palette: Palette, scale: number): Art {
  return paint(label.width, LABEL_HEIGHT, scale, (brush) => {
    brush.roundRect(-label.width / 2, 0.5 - LABEL_HEIGHT / 2, label.width, LABEL_HEIGHT - 1, 4);
    brush.fillStyle = selected ? palette.accent : palette.plate;
    brush.fill();
    brush.font = LABEL_FONT;
    brush.fillStyle = selected ? palette.onAccent : palette.ink;
    brush.fillText(label.text, 0, 4);
  });
}

function measure(text: string): number {
  if (!ruler) {
    ruler = brushOf(document.createElement("canvas"));
    ruler.font = LABEL_FONT;
  }
  return ruler.measureText(text).width;
}
