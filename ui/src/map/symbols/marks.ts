// Paints what goes with icons on the map: arrows, the selection ring, the operator's marker.

import { shown, type Palette } from "../palette";
import { circle, fill, font, paint, stroke, type Art } from "./art";

/** CSS pixels from a position to the outside of its selection ring. */
export const RING_RADIUS = 25;

/** CSS pixels from the middle of a heading arrow to the edge of its picture. */
export const HEADING_RADIUS = 7;

/** Points north. */
export function paintHeading(palette: Palette, scale: number): Art {
  const arrow = new Path2D("M0 -5 L5 4 L0 2 L-5 4 Z");
  return paint(2 * HEADING_RADIUS, 2 * HEADING_RADIUS, scale, (brush) => {
    stroke(brush, arrow, palette.halo, 2.5);
    fill(brush, arrow, palette.ink);
  });
}

export function paintRing(palette: Palette, scale: number): Art {
  const ring = circle(RING_RADIUS - 3);
  return paint(2 * RING_RADIUS, 2 * RING_RADIUS, scale, (brush) => {
    fill(brush, ring, `${palette.accent}2e`);
    stroke(brush, ring, palette.halo, 4.5);
    stroke(brush, ring, palette.accent, 2.5);
  });
}

/** A sight around the team's colour: unlike any icon by its shape alone. */
export function paintOperator(teamColor: string, palette: Palette, scale: number): Art {
  const sight = new Path2D("M0 -17 V-11 M0 17 V11 M-17 0 H-11 M17 0 H11");
  sight.addPath(circle(11));
  return paint(40, 40, scale, (brush) => {
    fill(brush, circle(11), palette.halo);
    stroke(brush, sight, palette.halo, 5);
    stroke(brush, sight, palette.ink, 2.25);
    fill(brush, circle(6.5), shown(teamColor, palette));
    stroke(brush, circle(6.5), palette.ink, 1);
  });
}

/** The head of a figure's arrow, pointing north, with its tip on the anchor. */
export function paintArrowhead(color: string, palette: Palette, scale: number): Art {
  const head = new Path2D("M0 -2 L7 14 L0 11 L-7 14 Z");
  return paint(18, 32, scale, (brush) => {
    stroke(brush, head, palette.halo, 2);
    fill(brush, head, shown(color, palette));
  });
}

/** A named point of a figure, such as a route's waypoint. */
export function paintCalloutDot(color: string, palette: Palette, scale: number): Art {
  return paint(14, 14, scale, (brush) => {
    fill(brush, circle(6.5), palette.halo);
    fill(brush, circle(4.25), shown(color, palette));
    stroke(brush, circle(4.25), palette.ink, 1.25);
  });
}

/** A graticule's label, anchored at its left end. */
export function paintCaption(text: string, palette: Palette, scale: number): Art {
  const width = 76;
  const art = paint(width, 14, scale, (brush) => {
    brush.font = font(500, 10);
    brush.textAlign = "left";
    // A plate, for when it lies on a map of another colour.
    brush.fillStyle = palette.land;
    brush.fillRect(-width / 2, -6, brush.measureText(text).width + 4, 12);
    brush.fillStyle = palette.graticuleText;
    brush.fillText(text, 2 - width / 2, 3.5);
  });
  return { ...art, anchorX: 0 };
}

/** A patch of one colour, to stretch into lines. */
export function paintSwatch(color: string): Art {
  return paint(4, 4, 1, (brush) => fill(brush, circle(4), color));
}
