import { expect, test } from "vitest";
import type { EmergencyStatus } from "../node/api";
import { hasLanCompany, outlookOf } from "./outlook";

const CARRIED: EmergencyStatus = {
  kind: "nineOneOne",
  raised: 0,
  cancelling: false,
  carriers: ["LAN (wlan0)"],
  problem: null,
};

test("Listen strands an alert, even while its last carrier is still listed", () => {
  expect(outlookOf(CARRIED, "listen", true)).toMatchObject({
    state: "stranded",
    remedy: "goActive",
  });
});

test("any other problem leads to the links", () => {
  const stranded = { ...CARRIED, carriers: [], problem: "no link is up" };
  expect(outlookOf(stranded, "active", true)).toEqual({
    state: "stranded",
    why: "no link is up",
    remedy: "openLinks",
  });
});

test("an alert counts as carried only with a carrier and somebody to hear it", () => {
  expect(outlookOf({ ...CARRIED, carriers: [] }, "active", true).state).toBe("sending");
  expect(outlookOf(CARRIED, "active", false).state).toBe("unheard");
  expect(outlookOf(CARRIED, "active", true).state).toBe("carried");
});

test("the mesh carries an alert with nobody on the LAN, because a neighbour confirmed it", () => {
  const meshed = { ...CARRIED, carriers: ["Mesh"] };
  expect(outlookOf(meshed, "active", false)).toEqual({ state: "carried", confirmed: true });
});

test("a server or a phone carries an alert with nobody on the LAN, but confirms nothing", () => {
  for (const carrier of ["Server Mesh", "Gateway hq.example", "Listener (LAN phone)"]) {
    const carried = { ...CARRIED, carriers: [...CARRIED.carriers, carrier] };
    expect(outlookOf(carried, "active", false)).toEqual({ state: "carried", confirmed: false });
  }
});

test("a device on the LAN is company only while its report is live", () => {
  expect(hasLanCompany(1, [{ stale: true }, { stale: false }])).toBe(true);
  expect(hasLanCompany(1, [{ stale: true }])).toBe(false);
  expect(hasLanCompany(1, [])).toBe(false);
  expect(hasLanCompany(0, [{ stale: false }])).toBe(false);
});
