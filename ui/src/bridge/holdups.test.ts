import { expect, test } from "vitest";
import { upstream } from "../links/samples";
import { mesh } from "../mesh/samples";
import { bridgeSummary, holdupsOf } from "./holdups";
import { bridging } from "./samples";

test("everything that holds the bridge up is listed", () => {
  const working = bridging();
  expect(holdupsOf(working)).toEqual([]);
  expect(holdupsOf({ ...working, upstreams: [], mesh: mesh({}, false), mode: "listen" })).toEqual([
    "noUpstream",
    "meshOff",
    "listen",
  ]);
  const key = { ...working.key, fingerprint: null };
  const upstreams = [upstream("HQ", { type: "connecting" })];
  expect(holdupsOf({ ...working, key, upstreams })).toEqual(["noKey", "disconnected"]);
});

test("the bar warns of a problem, but not of Listen or of a bridge that is off", () => {
  expect(bridgeSummary({ ...bridging(), upstreams: [] }).tone).toBe("bad");
  expect(bridgeSummary({ ...bridging(), mode: "listen" })).toEqual({
    tone: "pending",
    text: "One way",
  });
  expect(bridgeSummary({ ...bridging({ enabled: false }), upstreams: [] }).text).toBe("Off");
});
