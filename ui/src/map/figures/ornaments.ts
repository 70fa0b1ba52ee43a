// The parts of a figure that keep their size at every zoom: callouts and arrowheads.

import type { Callout, Figure, Path } from "../../node/api";
import { worldX, worldY } from "../viewport";

/** In Web Mercator. `color` is `#rrggbb`. */
export type Ornament = { worldX: number; worldY: number; color: string } & (
  ({ type: "callout" } & Omit<Callout, "at">) | { type: "arrowhead"; degrees: number }
);

export function ornamentsOf({ paths, callouts }: Figure): Ornament[] {
  const color = paths[0]?.stroke.slice(0, 7) ?? "#ffffff";
  return [
    ...paths.filter((path) => path.arrow).flatMap(arrowhead),
    ...callouts.map(({ at, ...words }): Ornament => {
      return { type: "callout", worldX: worldX(at.lon), worldY: worldY(at.lat), color, ...words };
    }),
  ];
}

function arrowhead({ points, stroke }: Path): Ornament[] {
  const tip = points.at(-1);
  const tail = points.findLast(([lon, lat]) => lon !== tip?.[0] || lat !== tip[1]);
  if (!tip || !tail) return [];
  const [x, y] = [worldX(tip[0]), worldY(tip[1])];
  const degrees = (Math.atan2(x - worldX(tail[0]), worldY(tail[1]) - y) * 180) / Math.PI;
  return [{ type: "arrowhead", worldX: x, worldY: y, color: stroke.slice(0, 7), degrees }];
}
