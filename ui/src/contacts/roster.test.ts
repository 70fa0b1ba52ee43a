import { expect, test } from "vitest";
import type { Described, EntityKind } from "../node/api";
import type { Entity } from "../state/picture";
import { Roster } from "./roster";

function entity(label: string, more: Partial<Described> = {}): Entity {
  const summary = { uid: label, label, kind: "track", description: "", ...more } as Described;
  return { summary, lat: 0, lon: 0, course: NaN, speed: NaN, heard: 0 };
}

function rosterOf(...described: Entity[]): Roster {
  const roster = new Roster();
  roster.note({ described, removed: [] });
  return roster;
}

function labels(roster: Roster, query = "", kind: EntityKind | null = null): string[] {
  return roster.search(query, kind).entities.map(({ summary }) => summary.label);
}

test("contacts come first, and numbers count up", () => {
  const roster = rosterOf(
    entity("Area", { kind: "shape" }),
    entity("ALPHA-10"),
    entity("alpha-2"),
    entity("Zulu", { kind: "contact" }),
    entity("Émile", { kind: "contact" }),
  );
  expect(labels(roster)).toEqual(["Émile", "Zulu", "alpha-2", "ALPHA-10", "Area"]);
});

test.each(["zoe", "ZOË", "bjorn", "android-7", "cyan medic", "friendly", "οδυσ"])(
  "a search for %s finds her",
  (query) => {
    const about = { uid: "ANDROID-7", team: "Cyan", role: "Medic", description: "Friendly ground" };
    const roster = rosterOf(entity("Zoë Bjørn Οδυσσέας", about), entity("Other", { team: "Cyan" }));
    expect(labels(roster, query)).toEqual(["Zoë Bjørn Οδυσσέας"]);
  },
);

test("counts follow the search but not the chosen kind", () => {
  const roster = rosterOf(entity("A1", { kind: "contact" }), entity("A2"), entity("B"));
  expect(labels(roster, "a", "track")).toEqual(["A2"]);
  expect(roster.search("a", "track").counts).toEqual({ contact: 1, track: 1, marker: 0, shape: 0 });
});

test("with no search, a kind is listed alone and every kind is counted", () => {
  const roster = rosterOf(entity("S", { kind: "shape" }), entity("B"), entity(""), entity("9"));
  expect(labels(roster, "", "track")).toEqual(["", "9", "B"]);
  expect(labels(roster, " ", "marker")).toEqual([]);
  expect(roster.search("", "shape").counts).toEqual({ contact: 0, track: 3, marker: 0, shape: 1 });
});

test("movement alone is no news", () => {
  expect(rosterOf(entity("A")).note({ described: [], removed: [] })).toBe(false);
});

test("after any run of arrivals, renamings and departures it matches a fresh roster", () => {
  let seed = 1;
  const random = (below: number) => (seed = (seed * 48_271) % 2_147_483_647) % below;
  const roster = new Roster();
  const present: Entity[] = [];

  for (let step = 0; step < 2000; step++) {
    const [picked] = present.splice(random(present.length + 20), 1);
    if (picked && random(3) === 0) {
      roster.note({ described: [], removed: [picked] });
    } else {
      const changed = picked ?? entity(`uid-${step}`);
      changed.summary = { ...changed.summary, label: `T${random(50)}` };
      present.push(changed);
      roster.note({ described: [changed], removed: [] });
    }
    if (random(10) === 0) {
      // Every label has a T, so the search finds all that the plain list holds.
      const fresh = rosterOf(...present).search("t", null);
      expect([roster.search("", null), roster.search("t", null)]).toEqual([fresh, fresh]);
    }
  }
});
