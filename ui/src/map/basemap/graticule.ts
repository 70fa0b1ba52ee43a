// Chooses the meridians and parallels to draw, at round values in the operator's format.

import type { CoordinateFormat } from "../../node/api";
import { worldY, wrapLongitude, type Viewport } from "../viewport";

/** Lines are at least this far apart, which leaves room for their labels. */
const LEAST_GAP_PIXELS = 130;

const WHOLE_DEGREES = [1, 2, 5, 10, 15, 30, 60];
const DECIMAL_STEPS = [
  ...[1e-4, 1e-3, 1e-2, 1e-1].flatMap((unit) => [unit, 2 * unit, 5 * unit]),
  ...WHOLE_DEGREES,
];
const SEXAGESIMAL_STEPS = [
  ...[1 / 3600, 1 / 60].flatMap((unit) => [1, 2, 5, 10, 15, 30].map((count) => count * unit)),
  ...WHOLE_DEGREES,
];

export interface GridLine {
  /** CSS pixels from the left edge for a meridian, and from the top for a parallel. */
  at: number;
  text: string;
}

export interface Graticule {
  meridians: GridLine[];
  parallels: GridLine[];
}

export function graticule(viewport: Viewport, format: CoordinateFormat): Graticule {
  const { width, height, worldSize } = viewport;
  const steps = format === "dms" ? SEXAGESIMAL_STEPS : DECIMAL_STEPS;
  const write = format === "dms" ? writeSexagesimal : writeDecimal;
  const stepOver = (degrees: number): number => steps.find((step) => step >= degrees) ?? 90;

  const west = viewport.longitudeAt(0);
  const lonStep = stepOver(viewport.longitudeAt(LEAST_GAP_PIXELS) - west);
  const meridians = multiples(lonStep, west, viewport.longitudeAt(width)).map((lon) => ({
    at: ((lon - west) / 360) * worldSize,
    text: write(Math.abs(wrapLongitude(lon)), lonStep) + hemisphere(wrapLongitude(lon), "E", "W"),
  }));

  const [south, north] = [viewport.latitudeAt(height), viewport.latitudeAt(0)];
  const latStep = stepOver(((north - south) * LEAST_GAP_PIXELS) / height);
  const parallels = multiples(latStep, south, north).map((lat) => ({
    at: viewport.screenY(worldY(lat)),
    text: write(Math.abs(lat), latStep) + hemisphere(lat, "N", "S"),
  }));

  return { meridians, parallels };
}

function multiples(step: number, from: number, to: number): number[] {
  const first = Math.ceil(from / step);
  const length = Math.floor(to / step) - first + 1;
  return Array.from({ length }, (_, index) => (first + index) * step);
}

/** The equator, the prime meridian and the antimeridian lie in neither. */
function hemisphere(degrees: number, positive: string, negative: string): string {
  if (Math.round(degrees * 1e6) % 180e6 === 0) return "";
  return degrees > 0 ? positive : negative;
}

function writeDecimal(degrees: number, step: number): string {
  const places = Math.max(0, Math.ceil(-Math.log10(step) - 1e-9));
  return `${degrees.toFixed(places)}°`;
}

function writeSexagesimal(degrees: number, step: number): string {
  const seconds = Math.round(degrees * 3600);
  const sixtieths = (count: number): string => String(Math.floor(count) % 60).padStart(2, "0");
  const minutesPart = step < 1 ? `${sixtieths(seconds / 60)}′` : "";
  const secondsPart = step < 1 / 60 ? `${sixtieths(seconds)}″` : "";
  return `${Math.floor(seconds / 3600)}°${minutesPart}${secondsPart}`;
}
