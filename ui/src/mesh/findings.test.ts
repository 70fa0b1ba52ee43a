import { expect, test } from "vitest";
import type { MeshLinkStatus, MeshStatus } from "../node/api";
import { findingsOf } from "./findings";
import { mesh, overBluetooth, peer } from "./samples";

const causes = (link: Partial<MeshLinkStatus>) => findingsOf(mesh(link)).map(({ cause }) => cause);

test("an empty mesh names the nearest thing in the way", () => {
  expect(causes({})).toEqual(["nobody"]);
  expect(causes({ interfaces: [] })).toEqual(["interface"]);
  expect(causes({ discoveryProblem: "port 5353 is taken" })).toEqual(["discovery"]);
  expect(causes({ address: null, interfaces: [], problem: "port in use" })).toEqual(["problem"]);
});

test("a working mesh has nothing to explain, even on loopback", () => {
  expect(causes({ interfaces: [], peers: [peer("LYNX", 1)] })).toEqual([]);
});

test("devices with one cause share one finding", () => {
  const nearby = [1, 2, 3, 4, 5].map((host) => ({
    address: `192.0.2.${host}`,
    team: null,
    why: "otherKey" as const,
  }));
  expect(findingsOf(mesh({ nearby }))).toMatchObject([
    { title: "5 devices nearby have another key", remedy: expect.stringContaining("and 2 more") },
  ]);
});

test("a peer beyond the hop limit offers the limit that reaches it", () => {
  const [finding] = findingsOf(mesh({ peers: [peer("LYNX", 3), peer("HERON", 4)] }));
  expect(finding?.title).toBe("HERON is beyond your limit of 3 hops");
  expect(finding?.fix?.change).toEqual({ maxHops: 4 });
});

test("a peer in Listen is explained only while it is in reach", () => {
  expect(causes({ peers: [{ ...peer("LYNX", 1), listening: true }] })).toEqual(["listening"]);
  expect(causes({ peers: [{ ...peer("LYNX", null), listening: true }] })).toEqual(["nobody"]);
});

test("with Bluetooth working, no network is no problem", () => {
  const titles = (status: MeshStatus) => findingsOf(status).map(({ title }) => title);
  expect(titles(overBluetooth({}, { discoveryProblem: "no interface" }))).toEqual([
    "Nobody is in Bluetooth range",
  ]);
  expect(titles(overBluetooth({}, { peers: [peer("LYNX", 1)] }))).toEqual([]);
  expect(titles(overBluetooth({ adapter: null }))).toEqual([
    expect.stringMatching(/is on no network$/),
  ]);
});

test("somebody alone is offered Bluetooth, or more of it", () => {
  const fixes = (status: MeshStatus) => findingsOf(status).map(({ fix }) => fix?.change);
  expect(fixes(mesh({ interfaces: [] }))).toEqual([{ ble: true }]);
  expect(fixes(overBluetooth({ power: "low" }))).toEqual([{ power: "balanced" }]);
});
