// The geometry of marks: what each kind is made of, and how one is made from clicked points.

import { LngLat } from "maplibre-gl";
import type { Form, LatLon, Side, Units } from "../node/api";
import { parseLength, SYSTEMS } from "../units/lengths";

/** A side stands for a marker of that side. */
export type Kind = Side | Exclude<Form["type"], "marker">;

/** The node's limits. */
export const MAX_POINTS = 300;
const RADIUS_METRES = { least: 1, most: 5_000_000 };

const METRES_IN_DEGREE = new LngLat(0, 0).distanceTo(new LngLat(0, 1));

export function kindOf(form: Form): Kind {
  return form.type === "marker" ? form.side : form.type;
}

/** The points that define a form. A circle has its centre, then a point on its rim. */
export function pointsOf(form: Form): LatLon[] {
  if (form.type === "marker") return [form.at];
  if (form.type === "rangeLine") return [form.from, form.to];
  if (form.type !== "circle") return form.points;
  const { lat, lon } = form.centre;
  // Toward the equator, so that it never passes a pole.
  const rim = lat - ((lat < 0 ? -1 : 1) * form.radius) / METRES_IN_DEGREE;
  return [form.centre, { lat: rim, lon }];
}

/** Null while the points do not yet make one. */
export function formOf(kind: Kind, points: LatLon[]): Form | null {
  const [first, second] = points;
  if (!first) return null;
  switch (kind) {
    case "line":
    case "route":
      return second ? { type: kind, points } : null;
    case "polygon":
      return points.length >= 3 ? { type: kind, points } : null;
    case "circle":
      return second ? { type: kind, centre: first, radius: radiusTo(first, second) } : null;
    case "rangeLine":
      return second && !samePlace(first, second) ? { type: kind, from: first, to: second } : null;
    default:
      return { type: "marker", side: kind, at: first };
  }
}

/** Whether it takes any number of points. */
export function isOpenEnded(kind: Kind): boolean {
  return kind === "line" || kind === "route" || kind === "polygon";
}

/** The metres in a typed radius, such as `250`, `1,200 ft` or `1.5 km`. Null if it cannot be one. */
export function parseRadius(text: string, units: Units): number | null {
  const metres = parseLength(text, SYSTEMS[units].short) ?? 0;
  return metres >= RADIUS_METRES.least && metres <= RADIUS_METRES.most ? metres : null;
}

export function radiusAdvice(units: Units): string {
  const { short, long } = SYSTEMS[units];
  const least = Math.ceil(RADIUS_METRES.least / short.metres);
  const most = Math.floor(RADIUS_METRES.most / long.metres).toLocaleString("en");
  return `Type ${least} ${short.name} to ${most} ${long.name}, such as 250 or 1.5 ${long.name}.`;
}

function samePlace(one: LatLon, other: LatLon): boolean {
  return one.lat === other.lat && one.lon === other.lon;
}

function radiusTo(centre: LatLon, rim: LatLon): number {
  const metres = Math.round(LngLat.convert(centre).distanceTo(LngLat.convert(rim)));
  return Math.max(RADIUS_METRES.least, Math.min(RADIUS_METRES.most, metres));
}
