import { expect, test } from "vitest";
import { faultsOf } from "./faults.js";

test.each([
  [["docs/Map.md", "docs/map.md"], "only in letter case"],
  [["ui/Map.ts", "ui/map.ts"], "only in letter case"],
  [["Docs/a.md", "docs/b.md"], "Docs and docs differ"],
  [["goto/Spot.svelte", "goto/spot.svelte.ts"], "One import"],
  [["Map.ts", "map.js"], "One import"],
  [["Map.ts", "map/index.ts"], "One import"],
  [["src/aux.rs"], "Windows forbids"],
  [["COM1/a.rs"], "Windows forbids"],
  [["logs/12:00.txt"], "Windows forbids"],
  [["notes./a.md"], "Windows forbids"],
])("%j is refused", (files, words) => {
  expect(faultsOf(files)).toEqual([expect.stringContaining(words)]);
});

test("names that are only alike pass", () => {
  const files = ["Room.svelte", "room.ts", "room/a.ts", "room.test.ts", "console.rs", "com10.rs"];
  expect(faultsOf(files)).toEqual([]);
});
