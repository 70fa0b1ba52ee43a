// What each kind of mark is called, and how a new one starts out.

import type { Icon, Side } from "../node/api";
import type { Kind } from "./form";

export const SIDES: Side[] = ["friendly", "hostile", "neutral", "unknown", "spot"];

export const KIND_NAMES: Record<Kind, string> = {
  friendly: "Friendly",
  hostile: "Hostile",
  neutral: "Neutral",
  unknown: "Unknown",
  spot: "Spot",
  line: "Line",
  polygon: "Polygon",
  circle: "Circle",
  route: "Route",
  rangeLine: "Range",
};

/** It shows on both the dark map and the light one, and stands for no side. */
export const DEFAULT_COLOR = "#ff8c1a";

export const COLORS = [
  { name: "Orange", color: DEFAULT_COLOR },
  { name: "Red", color: "#ff3b30" },
  { name: "Yellow", color: "#ffe01a" },
  { name: "Green", color: "#2ecc5b" },
  { name: "Cyan", color: "#1ad6e6" },
  { name: "Blue", color: "#3478f6" },
  { name: "Magenta", color: "#e649d8" },
  { name: "White", color: "#ffffff" },
  { name: "Black", color: "#000000" },
];

export const SIDE_ICONS: Record<Side, Icon> = {
  friendly: { type: "symbol", sidc: "SFGP-----------" },
  hostile: { type: "symbol", sidc: "SHGP-----------" },
  neutral: { type: "symbol", sidc: "SNGP-----------" },
  unknown: { type: "symbol", sidc: "SUGP-----------" },
  spot: { type: "spot", color: DEFAULT_COLOR },
};

/** Such as "Hostile 3": one more than the highest in use, so that it is clear over the radio. */
export function defaultName(kind: Kind, taken: string[]): string {
  const highest = taken.reduce((most, name) => Math.max(most, numberIn(name, kind)), 0);
  return `${KIND_NAMES[kind]} ${highest + 1}`;
}

export function isDefaultName(name: string, kind: Kind): boolean {
  return numberIn(name, kind) > 0;
}

function numberIn(name: string, kind: Kind): number {
  const [, word, number] = /^(\w+) (\d{1,6})$/.exec(name) ?? [];
  return word === KIND_NAMES[kind] ? Number(number) : 0;
}
