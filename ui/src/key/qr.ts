// Draws a QR code's modules as one SVG path.

/** The light margin that readers need, in modules. */
const QUIET_ZONE = 4;

/** `side` is the width and height with the quiet zone, in modules. */
export function outline(modules: boolean[][]): { side: number; path: string } {
  const squares = modules.flatMap((row, y) =>
    row.map((dark, x) => (dark ? `M${x + QUIET_ZONE} ${y + QUIET_ZONE}h1v1h-1z` : "")),
  );
  return { side: modules.length + 2 * QUIET_ZONE, path: squares.join("") };
}
