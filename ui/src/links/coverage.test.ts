import { expect, test } from "vitest";
import { mesh, peer } from "../mesh/samples";
import type { LanStatus } from "../node/api";
import { countPeers, coverageOf } from "./coverage";

const OFF: LanStatus = {
  enabled: false,
  chosen: [],
  interfaces: [],
  peers: 0,
  protobuf: true,
  received: 0,
  sent: 0,
  refused: 0,
  lastRefusal: null,
};

test("the links reach as far as the better of them", () => {
  expect(coverageOf({ lan: OFF, mesh: mesh({}, false) })).toEqual({ reach: "off", panel: "links" });
  expect(coverageOf({ lan: OFF, mesh: mesh() })).toEqual({ reach: "network", panel: "mesh" });
  expect(coverageOf({ lan: OFF, mesh: mesh({ address: null }) }).reach).toBe("nowhere");
});

test("a peer is proof of a network, even on loopback", () => {
  const alone = { interfaces: [] };
  expect(coverageOf({ lan: OFF, mesh: mesh(alone) }).reach).toBe("thisComputer");
  expect(coverageOf({ lan: OFF, mesh: mesh({ ...alone, peers: [peer("A", 1)] }) }).reach).toBe(
    "network",
  );
});

test("a device on both links counts once", () => {
  const meshed = mesh({ peers: [peer("A", 1), peer("B", 2), peer("gone", null)] });
  expect(countPeers({ lan: { ...OFF, peers: 1 }, mesh: meshed }, ["A", "B"])).toBe(2);
  expect(countPeers({ lan: { ...OFF, peers: 2 }, mesh: meshed }, ["A", "B", "phone"])).toBe(3);
  expect(countPeers({ lan: OFF, mesh: meshed }, ["A", "B", "gone"])).toBe(2);
  expect(countPeers({ lan: { ...OFF, peers: 4 }, mesh: mesh() }, [])).toBe(4);
});
