import { expect, test } from "vitest";
import type { EmergencyStatus } from "../node/api";
import { outlookOf } from "./outlook";

const CARRIED: EmergencyStatus = {
  kind: "nineOneOne",
  raised: 0,
  cancelling: false,
  carriers: ["LAN (wlan0)"],
  problem: null,
};

test("Listen strands an alert, even while its last carrier is still listed", () => {
  expect(outlookOf(CARRIED, "listen", 3)).toMatchObject({ state: "stranded", remedy: "goActive" });
});

test("any other problem leads to the links", () => {
  const stranded = { ...CARRIED, carriers: [], problem: "no link is up" };
  expect(outlookOf(stranded, "active", 3)).toEqual({
    state: "stranded",
    why: "no link is up",
    remedy: "openLinks",
  });
});

test("an alert counts as carried only with a carrier and somebody to hear it", () => {
  expect(outlookOf({ ...CARRIED, carriers: [] }, "active", 1).state).toBe("sending");
  expect(outlookOf(CARRIED, "active", 0).state).toBe("unheard");
  expect(outlookOf(CARRIED, "active", 1).state).toBe("carried");
});

test("the mesh carries an alert with nobody on the LAN, because a neighbour confirmed it", () => {
  const meshed = { ...CARRIED, carriers: ["Mesh"] };
  expect(outlookOf(meshed, "active", 0)).toEqual({ state: "carried", confirmed: true });
});
