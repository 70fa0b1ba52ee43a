import { expect, test } from "vitest";
import type { Described, EntityKind } from "../../node/api";
import type { Entity } from "../../state/picture";
import { Viewport } from "../viewport";
import { Scene } from "./scene";
import { Tracks } from "./tracks";

/** About 0.7° wide. */
const VIEWPORT = new Viewport({ lat: 0, lng: 0 }, 10, 1000, 600);

function entity(id: number, lon: number, kind: EntityKind = "track"): Entity {
  const icon = { type: "spot", color: "#ffffff" };
  const summary = { id, uid: `uid-${id}`, kind, icon, figure: null, stale: false } as Described;
  return { summary, lat: 0, lon, course: NaN, speed: NaN, heard: 0 };
}

function tracking(...entities: Entity[]): Tracks {
  const tracks = new Tracks();
  tracks.apply({ described: entities, moved: entities, removed: [] }, VIEWPORT);
  return tracks;
}

function repaints(before: Entity, change: Partial<Entity>): boolean {
  const moved = [{ ...before, ...change }];
  return tracking(before).apply({ described: [], moved, removed: [] }, VIEWPORT);
}

test("a report that would change no pixel asks for no frame", () => {
  expect(repaints(entity(1, 0), { heard: 1 })).toBe(false);
  expect(repaints(entity(1, 0), { lon: 1e-6 })).toBe(false);
  expect(repaints(entity(1, 5), { lon: 6, course: 90 })).toBe(false);
});

test("moving, turning, arriving, leaving and going stale all ask for one", () => {
  const here = entity(1, 0);
  expect(repaints(here, { lon: 0.01 })).toBe(true);
  expect(repaints(here, { course: 90 })).toBe(true);
  expect(repaints(entity(1, 5), { lon: 0 })).toBe(true);
  expect(repaints(here, { lon: 5 })).toBe(true);
  expect(repaints(here, { lat: NaN, lon: NaN })).toBe(true);
  expect(repaints(here, { summary: { ...here.summary, stale: true } })).toBe(true);
});

test("in a crowd a contact stays a symbol, and a click finds it first", () => {
  const crowd = Array.from({ length: 2000 }, (_, id) => entity(id, 0));
  const tracks = tracking(...crowd, entity(5000, 0.005, "contact"), entity(5001, 9));
  const scene = new Scene();
  scene.compose(tracks.all(), undefined, VIEWPORT);
  expect(scene.count).toBe(2001);
  expect(scene.tiers.map(({ size }) => size)).toEqual(["full", "full", "dot"]);
  expect(scene.near({ x: 500, y: 300 }, 18)[0]?.summary.id).toBe(5000);
});

test("a marker with a figure keeps its icon, and a shape has none", () => {
  const [marker, shape] = [entity(1, 0, "marker"), entity(2, 0, "shape")];
  for (const { summary } of [marker, shape]) summary.figure = { paths: [], callouts: [] };
  const scene = new Scene();
  scene.compose(tracking(marker, shape).all(), undefined, VIEWPORT);
  expect(scene.figures).toHaveLength(2);
  expect(scene.near({ x: 500, y: 300 }, 18).map(({ summary }) => summary.id)).toEqual([1]);
});
