import { expect, test } from "vitest";
import type { Path, Described } from "../../node/api";
import { PALETTES } from "../palette";
import { figureFeatures, trailFeatures } from "./features";
import { ornamentsOf } from "./ornaments";

const EASTWARD: Path = {
  points: [179, 181, 181].map((lon) => [lon, 0]),
  closed: false,
  stroke: "#00ff00ff",
  width: 500,
  dashed: false,
  fill: null,
  arrow: true,
};

function features(path: Partial<Path>, stale = false) {
  const figure = { paths: [{ ...EASTWARD, ...path }], callouts: [] };
  return figureFeatures({ uid: "a", figure, stale } as unknown as Described, PALETTES.dark);
}

test("a line keeps its colour, within a sane width, and fades when stale", () => {
  const [line] = features({}, true);
  expect(line?.properties).toMatchObject({ color: "#00ff00ff", width: 12, opacity: 0.6 });
});

test("an invisible fill is left out, so that it takes no clicks", () => {
  expect(features({ closed: true, fill: "#00ff0000" })).toHaveLength(1);
  expect(features({ closed: true, fill: "#00ff0040" })).toHaveLength(2);
});

test("an arrowhead points along the last stretch that has a length", () => {
  expect(ornamentsOf({ paths: [EASTWARD], callouts: [] })).toMatchObject([{ degrees: 90 }]);
});

test("a trail crosses the antimeridian rather than the world", () => {
  const [trail] = trailFeatures([179, -179].map((lon) => ({ lat: 0, lon })));
  expect(trail?.geometry).toMatchObject({ coordinates: [179, 181].map((lon) => [lon, 0]) });
});
