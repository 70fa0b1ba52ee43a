// The places by which a mark can be taken hold of, and what moving each does to it.

import { MAX_LATITUDE, wrapLongitude } from "../../map/viewport";
import type { Form, LatLon } from "../../node/api";
import { formOf, isOpenEnded, kindOf, MAX_POINTS, pointsOf } from "../form";

export interface Grip {
  /** It moves the whole mark, moves the point at `index`, or adds a point after that one. */
  role: "whole" | "point" | "between";
  index: number;
  at: LatLon;
}

export function gripsOf(form: Form): Grip[] {
  const points = pointsOf(form);
  const corners = points.map((at, index): Grip => ({ role: "point", index, at }));
  const whole = corners.slice(0, 1).map((first): Grip => ({ ...first, role: "whole" }));
  if (form.type === "marker" || form.type === "circle") return [...whole, ...corners.slice(1)];

  const grows = isOpenEnded(form.type) && points.length < MAX_POINTS;
  const between = (grows ? points : []).flatMap((from, index): Grip[] => {
    const to = points[index + 1] ?? (form.type === "polygon" ? points[0] : undefined);
    return to ? [{ role: "between", index, at: halfway(from, to) }] : [];
  });
  return [...whole, ...between, ...corners];
}

/** A move that would leave no valid form changes nothing. */
export function reshaped(form: Form, { role, index }: Grip, to: LatLon): Form {
  if (role === "whole") return moved(form, to);
  const points = [...pointsOf(form)];
  if (role === "point") points[index] = to;
  else points.splice(index + 1, 0, to);
  return formOf(kindOf(form), points) ?? form;
}

/** The same form, with its first point at `to`. */
export function moved(form: Form, to: LatLon): Form {
  if (form.type === "marker") return { ...form, at: to };
  if (form.type === "circle") return { ...form, centre: to };
  const points = pointsOf(form);
  const [from = to] = points;
  const shifted = points.map(({ lat, lon }) => ({
    lat: Math.max(-MAX_LATITUDE, Math.min(MAX_LATITUDE, lat - from.lat + to.lat)),
    lon: wrapLongitude(lon - from.lon + to.lon),
  }));
  return formOf(form.type, shifted) ?? form;
}

/** Null if the form cannot spare the point. */
export function withoutPoint(form: Form, index: number): Form | null {
  const rest = pointsOf(form).filter((_, other) => other !== index);
  return formOf(kindOf(form), rest);
}

function halfway(from: LatLon, to: LatLon): LatLon {
  const lon = (from.lon + wrapLongitude(to.lon, from.lon)) / 2;
  return { lat: (from.lat + to.lat) / 2, lon: wrapLongitude(lon) };
}
