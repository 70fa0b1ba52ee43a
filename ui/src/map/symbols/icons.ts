// Paints the icon that stands for an entity. At night icons are outlines, to give off less light.

import ms from "milsymbol";
import type { Icon } from "../../node/api";
import { contrasting } from "../color";
import type { Palette } from "../palette";
import { circle, fill, font, paint, stroke, type Art, type Brush } from "./art";
import { affiliationColor, drawableSidc } from "./sidc";

/** The side of the square that an icon about fills, in CSS pixels. */
export const ICON_SIZE = 28;

/** milsymbol measures a symbol by its inner octagon; the frame is about half as large again. */
const OCTAGON_SIZE = 20;

const CASEVAC_RED = "#e5303a";

const OUTLINES = {
  waypoint: "M0 -10 L9 0 L0 10 L-9 0 Z",
  casevac: "M-7 -11 H7 Q11 -11 11 -7 V7 Q11 11 7 11 H-7 Q-11 11 -11 7 V-7 Q-11 -11 -7 -11 Z",
  cross: "M-2.5 -7 H2.5 V-2.5 H7 V2.5 H2.5 V7 H-2.5 V2.5 H-7 V-2.5 H-2.5 Z",
  shape: "M-9 -4 L2 -9 L10 -1 L6 9 L-7 7 Z",
};

/** Equal for icons that look the same. */
export function iconKey(icon: Icon): string {
  return Object.values(icon).join(" ");
}

/** The one colour that is left of an icon when it shrinks to a dot. */
export function iconColor(icon: Icon): string {
  if (icon.type === "symbol") return affiliationColor(icon.sidc);
  return icon.type === "casevac" ? CASEVAC_RED : icon.color;
}

export function paintIcon(icon: Icon, palette: Palette, scale: number): Art {
  if (icon.type === "symbol") return paintSymbol(icon.sidc, palette, scale);

  const body = palette.redOnly ? palette.halo : iconColor(icon);
  const detail = palette.redOnly ? palette.ink : contrasting(body);
  return paint(ICON_SIZE, ICON_SIZE, scale, (brush) => {
    const token = (path: Path2D): void => {
      stroke(brush, path, palette.halo, 4);
      fill(brush, path, body);
      stroke(brush, path, palette.ink, 1.5);
    };
    switch (icon.type) {
      case "team":
        token(circle(11));
        writeBadge(brush, icon.badge, detail);
        break;
      case "spot":
        token(circle(6));
        break;
      case "waypoint":
        token(new Path2D(OUTLINES.waypoint));
        fill(brush, circle(2.25), detail);
        break;
      case "casevac":
        token(new Path2D(OUTLINES.casevac));
        fill(brush, new Path2D(OUTLINES.cross), detail);
        break;
      case "shape":
        // Lists put it on a plain surface, so one edge keeps both black and white visible.
        stroke(brush, new Path2D(OUTLINES.shape), `${palette.ink}80`, 4);
        stroke(brush, new Path2D(OUTLINES.shape), palette.redOnly ? palette.ink : body, 2.5);
        break;
    }
  });
}

function paintSymbol(sidc: string, palette: Palette, scale: number): Art {
  const symbol = new ms.Symbol(drawableSidc(sidc), {
    size: OCTAGON_SIZE * scale,
    strokeWidth: palette.redOnly ? 7 : 5,
    // Colour always tells the affiliation, as it does when the symbol shrinks to a dot.
    civilianColor: false,
    // Unframed symbols are black line work, which needs a light edge on any map.
    outlineColor: palette.redOnly ? palette.halo : "#ffffffb0",
    outlineWidth: 4,
    monoColor: palette.redOnly ? palette.ink : "",
  });
  const { x, y } = symbol.getAnchor();
  return { canvas: symbol.asCanvas(), anchorX: Math.round(x), anchorY: Math.round(y) };
}

function writeBadge(brush: Brush, badge: string, color: string): void {
  const size = [15, 10.5, 8.5][badge.length - 1];
  if (!size) return;
  brush.font = font(750, size);
  brush.fillStyle = color;
  const { actualBoundingBoxAscent, actualBoundingBoxDescent } = brush.measureText(badge);
  brush.fillText(badge, 0, (actualBoundingBoxAscent - actualBoundingBoxDescent) / 2);
}
