import { expect, test } from "vitest";
import type { Described } from "../node/api";
import { ruleOf } from "./rule";

function summary(more: Partial<Described>): Described {
  const icon = { type: "symbol", sidc: "SSGP-----------" };
  return { uid: "one", team: null, icon, via: { type: "lan" }, ...more } as Described;
}

test("a suspect counts as hostile, and a spot is on nobody's side", () => {
  const filters = ["affiliation:hostile", "affiliation:unknown"] as const;
  const rule = ruleOf({ layers: [], filters: [...filters], spared: [] });
  expect(rule(summary({}))).toBe("filter");
  expect(rule(summary({ icon: { type: "spot", color: "#ffffff" } }))).toBeNull();
});

test("no filter hides a CASEVAC request or whoever is spared", () => {
  const rule = ruleOf({ layers: [], filters: ["link:lan"], spared: ["caller"] });
  expect(rule(summary({}))).toBe("filter");
  expect(rule(summary({ icon: { type: "casevac" } }))).toBeNull();
  expect(rule(summary({ uid: "caller" }))).toBeNull();
});
