// Lays out an event's XML for reading. Only for show: what is copied is the event as it came.

/** The panel has no room for more, and each level adds to every line below it. */
const MOST_LEVELS = 12;
const MOST_CHARACTERS = 20_000;

export function indent(xml: string): string {
  const shown = layOut(xml.slice(0, MOST_CHARACTERS));
  const whole = Math.max(xml.length, shown.length) <= MOST_CHARACTERS;
  return whole ? shown : `${shown.slice(0, MOST_CHARACTERS - 1)}…`;
}

function layOut(xml: string): string {
  let depth = 0;
  return xml
    .trim()
    .replace(/>\s*</g, ">\0<")
    .split("\0")
    .map((line) => {
      if (line.startsWith("</")) depth = Math.max(depth - 1, 0);
      const indented = "  ".repeat(Math.min(depth, MOST_LEVELS)) + line;
      if (opensElement(line)) depth += 1;
      return indented;
    })
    .join("\n");
}

function opensElement(line: string): boolean {
  return /^<[^/?!]/.test(line) && !line.endsWith("/>") && !line.includes("</");
}
