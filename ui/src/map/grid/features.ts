// The lines and labels of the MGRS grid for one view, as fine as there is room for.

import type { Feature } from "geojson";
import type { Bounds } from "../camera/bounds";
import type { Viewport } from "../viewport";
import { CYCLE_METRES, digits, overlap, SQUARE_METRES, zonesIn } from "./zones";
import type { LonLat, Zone } from "./zones";

const EQUATOR_METRES = 40_075_017;
const STEPS = [100, 1000, 10_000, SQUARE_METRES];

/** CSS pixels between lines, at the least. */
const LEAST_GAP = 48;
/** Lines run this far off the screen, so that a short drag finds them there. */
const MARGIN = 250;
/** Figures stand this far from the top, and from the left, where the tool bar is. */
const [TOP, LEFT] = [12, 76];
/** Degrees. A place on the very edge of a zone may count as the next zone's. */
const INSIDE = 1e-7;

export function gridFeatures(viewport: Viewport): Feature[] {
  const { height, worldSize } = viewport;
  const parallel = EQUATOR_METRES * Math.cos((viewport.latitudeAt(height / 2) * Math.PI) / 180);
  const step = STEPS.find((metres) => (metres / parallel) * worldSize >= LEAST_GAP);
  const labelled = inset(viewport, LEFT, TOP, TOP);

  return zonesIn(inset(viewport, -MARGIN, -MARGIN, -MARGIN)).flatMap(([zone, part]) => {
    const [west, south, east, north] = zone.bounds;
    const corners = [west, east, east, west, west].map((lon, at): LonLat => {
      return [lon, at % 4 < 2 ? south : north];
    });
    const edge = line(corners, step ? 2 : 0);
    if (step) return [edge, ...squares(zone, part, step, labelled)];
    const shown = overlap(part, labelled);
    const roomy = shown && ((shown[2] - shown[0]) / 360) * worldSize > LEAST_GAP;
    if (!roomy) return [edge];
    return [edge, label([(shown[0] + shown[2]) / 2, (shown[1] + shown[3]) / 2], zone.name)];
  });
}

function inset(viewport: Viewport, left: number, top: number, rest: number): Bounds {
  return [
    viewport.longitudeAt(left),
    viewport.latitudeAt(viewport.height - rest),
    viewport.longitudeAt(viewport.width - rest),
    viewport.latitudeAt(top),
  ];
}

function squares(zone: Zone, part: Bounds, step: number, labelled: Bounds): Feature[] {
  const [eastings, northings] = lattice(zone, part, step);
  const shown = overlap(part, labelled);
  const features: Feature[] = [];

  /** Its figures stand where it first comes into view. */
  const rule = (metres: number, points: LonLat[], atEdge: (point: LonLat) => boolean): void => {
    const weight = metres % SQUARE_METRES === 0 ? 1 : Number(metres % (10 * step) === 0) / 2;
    const inside = clip(points, part);
    if (inside.length > 1) features.push(line(inside, step === SQUARE_METRES ? 0 : weight));
    const [first] = shown && step < SQUARE_METRES ? clip(points, shown) : [];
    const figures = digits(metres).slice(0, step < 1000 ? 3 : 2);
    if (first && atEdge(first)) features.push(label(first, figures));
  };
  const rows = northings.map((north) => eastings.map((east) => zone.place(east, north)));
  eastings.forEach((east, at) => {
    const column = rows.flatMap((row) => row.slice(at, at + 1));
    rule(east, column, ([, lat]) => lat > labelled[3] - INSIDE);
  });
  northings.forEach((north, at) => {
    rule(north, rows[at] ?? [], ([lon]) => lon < (shown?.[0] ?? 0) + INSIDE);
  });

  // A 100 km square is named in the first of its cells that is in view, clear of the figures.
  const named = new Set<string>();
  for (const north of northings.slice(1)) {
    for (const east of eastings.slice(0, -1)) {
      const name = `${zone.name} ${zone.square(east, north)}`;
      if (!shown || named.has(name)) continue;
      const middle = zone.place(east + step / 2, north + step / 2);
      const corner = step < SQUARE_METRES ? zone.place(east, north + step) : middle;
      if (!holds(shown, middle) || !holds(labelled, corner)) continue;
      named.add(name);
      features.push(label(middle, name));
    }
  }
  return features;
}

/** The eastings from west to east and northings from north to south that enclose `part`. */
function lattice(zone: Zone, part: Bounds, step: number): [number[], number[]] {
  const [west, east] = [part[0] + INSIDE, part[2] - INSIDE];
  const [south, north] = [part[1] + INSIDE, part[3] - INSIDE];
  // A parallel bends, and is at its furthest north or south on the central meridian.
  const lons = [west, Math.max(west, Math.min(east, zone.meridian)), east];
  const samples = lons.flatMap((lon) => [zone.metres([lon, south]), zone.metres([lon, north])]);
  const [, middle] = zone.metres([west, (south + north) / 2]);
  const near = (metres: number): number =>
    metres + CYCLE_METRES * (1 + Math.round((middle - metres) / CYCLE_METRES));
  const steps = (metres: number[]): number[] => {
    const first = Math.floor(Math.min(...metres) / step);
    const length = Math.floor(Math.max(...metres) / step) + 2 - first;
    return Array.from({ length }, (_, index) => (first + index) * step);
  };
  return [steps(samples.map(([x]) => x)), steps(samples.map(([, y]) => near(y))).reverse()];
}

function holds([west, south, east, north]: Bounds, [lon, lat]: LonLat): boolean {
  return lon >= west && lon <= east && lat >= south && lat <= north;
}

/** The part of a nearly straight line that is inside a box. */
function clip(points: LonLat[], [west, south, east, north]: Bounds): LonLat[] {
  const beyond: ((point: LonLat) => number)[] = [
    ([lon]) => west - lon,
    ([lon]) => lon - east,
    ([, lat]) => south - lat,
    ([, lat]) => lat - north,
  ];
  return beyond.reduce(
    (path, past) =>
      path.flatMap((to, at): LonLat[] => {
        const from = path[at - 1] ?? to;
        const kept = past(to) <= 0 ? [to] : [];
        if (past(from) <= 0 === past(to) <= 0) return kept;
        const share = past(from) / (past(from) - past(to));
        const along = (axis: 0 | 1): number => from[axis] + share * (to[axis] - from[axis]);
        return [[along(0), along(1)], ...kept];
      }),
    points,
  );
}

/** `weight` runs from 0 for the finest lines to 2 for the edge of a zone among them. */
function line(coordinates: LonLat[], weight: number): Feature {
  return { type: "Feature", properties: { weight }, geometry: { type: "LineString", coordinates } };
}

function label(coordinates: LonLat, text: string): Feature {
  return { type: "Feature", properties: { text }, geometry: { type: "Point", coordinates } };
}
