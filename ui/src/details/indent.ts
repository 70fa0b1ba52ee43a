// Lays out an event's XML for reading. Only for show: what is copied is the event as it came.

export function indent(xml: string): string {
  let depth = 0;
  return xml
    .trim()
    .replace(/>\s*</g, ">\0<")
    .split("\0")
    .map((line) => {
      if (line.startsWith("</")) depth = Math.max(depth - 1, 0);
      const indented = "  ".repeat(depth) + line;
      if (opensElement(line)) depth += 1;
      return indented;
    })
    .join("\n");
}

function opensElement(line: string): boolean {
  return /^<[^/?!]/.test(line) && !line.endsWith("/>") && !line.includes("</");
}
