import { expect, test } from "vitest";
import type { Ack, Carrier, EmergencyStatus } from "../node/api";
import { outlookOf, type Outlook } from "./outlook";

const ALERT: EmergencyStatus = {
  kind: "nineOneOne",
  raised: 0,
  cancelling: false,
  carriers: [],
  problem: null,
};
const LIVE = [{ stale: true }, { stale: false }];

/** The label is misleading on purpose, since nothing may depend on it. */
function carrier(ack: Ack, hasListeners = false): Carrier {
  return { label: "Mesh", ack, hasListeners };
}

function carriedBy(carriers: Carrier[], contacts = LIVE): Outlook {
  return outlookOf(ALERT, carriers, "active", contacts);
}

test("Listen strands an alert, even while its last carrier is still listed", () => {
  expect(outlookOf(ALERT, [carrier("stored")], "listen", LIVE)).toMatchObject({
    state: "stranded",
    remedy: "goActive",
  });
});

test("any other problem leads to the links", () => {
  expect(outlookOf({ ...ALERT, problem: "no link is up" }, [], "active", LIVE)).toEqual({
    state: "stranded",
    why: "no link is up",
    remedy: "openLinks",
  });
});

test("a broadcast counts as heard only if its link has listeners", () => {
  expect(carriedBy([]).state).toBe("sending");
  expect(carriedBy([carrier("transmitted")]).state).toBe("unheard");
  expect(carriedBy([carrier("transmitted", true)])).toEqual({ state: "carried", confirmed: false });
});

test("a listener counts only while some contact's report is live", () => {
  expect(carriedBy([carrier("transmitted", true)], [{ stale: true }]).state).toBe("unheard");
  expect(carriedBy([carrier("transmitted", true)], []).state).toBe("unheard");
});

test("a neighbour that has stored the alert confirms it", () => {
  expect(carriedBy([carrier("stored")], [])).toEqual({ state: "carried", confirmed: true });
});

test("a connection carries an alert, but confirms nothing", () => {
  for (const ack of ["none", "written", "acknowledged"] as const) {
    const carriers = [carrier("transmitted"), carrier(ack)];
    expect(carriedBy(carriers, [])).toEqual({ state: "carried", confirmed: false });
  }
});
