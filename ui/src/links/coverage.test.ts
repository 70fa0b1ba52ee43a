import { expect, test } from "vitest";
import { mesh, overBluetooth, peer } from "../mesh/samples";
import type { ListenerClient } from "../node/api";
import { radio } from "../radio/samples";
import { countPeers, coverageOf, type Links } from "./coverage";
import { ALL_OFF, PHONE, upstream } from "./samples";

const cover = (links: Partial<Links>) => coverageOf({ ...ALL_OFF, ...links });
const lan = (peers: number) => ({ ...ALL_OFF.lan, peers });

function listener(tls: string, clients: ListenerClient[] = []): Links["listener"] {
  const { listener } = ALL_OFF;
  return { ...listener, choices: { tcp: null, tls }, link: { ...listener.link, tls, clients } };
}

test("the links reach as far as the best of them", () => {
  expect(cover({})).toMatchObject({ reach: "off", panel: "links" });
  expect(cover({ mesh: mesh() })).toMatchObject({ reach: "network", panel: "mesh" });
  expect(cover({ mesh: mesh({ address: null }) }).reach).toBe("nowhere");
  expect(cover({ mesh: mesh({ address: null }), upstreams: [upstream("HQ")] }).reach).toBe(
    "network",
  );
});

test("a peer is proof of a network, even on loopback", () => {
  const alone = { interfaces: [] };
  expect(cover({ mesh: mesh(alone) }).reach).toBe("thisComputer");
  expect(cover({ mesh: mesh({ ...alone, peers: [peer("A", 1)] }) }).reach).toBe("network");
});

test("Bluetooth alone is a link, while it has an adapter", () => {
  expect(cover({ mesh: overBluetooth() }).reach).toBe("network");
  expect(cover({ mesh: overBluetooth({ adapter: null }) }).reach).toBe("thisComputer");
});

test("a server is a link only while it is connected", () => {
  expect(cover({ upstreams: [upstream("HQ")] })).toMatchObject({ reach: "network" });
  expect(cover({ upstreams: [upstream("HQ", { type: "connecting" })] })).toMatchObject({
    reach: "nowhere",
    panel: "servers",
  });
  expect(cover({ upstreams: [upstream("HQ", { type: "off" })] }).reach).toBe("off");
});

test("the listener reaches a network if it has a phone, or a phone could call", () => {
  const wifi = {
    name: "wlan0",
    address: "192.0.2.7",
    loopback: false,
    endpoint: null,
    problem: null,
  };
  const networked = { ...ALL_OFF.lan, interfaces: [wifi] };
  expect(cover({ listener: listener("0.0.0.0:8089", [PHONE]) })).toMatchObject({
    reach: "network",
    section: "phones",
  });
  expect(cover({ listener: listener("0.0.0.0:8089"), lan: networked }).reach).toBe("network");
  expect(cover({ listener: listener("0.0.0.0:8089") }).reach).toBe("thisComputer");
  expect(cover({ listener: listener("127.0.0.1:8089"), lan: networked }).reach).toBe(
    "thisComputer",
  );
});

test("a gateway whose port will not open reaches nowhere", () => {
  const gateway = { ...ALL_OFF.gateway, choices: { ...ALL_OFF.gateway.choices, enabled: true } };
  expect(cover({ gateway })).toMatchObject({ reach: "nowhere", panel: "gateway" });
});

test("a radio alone is a link, and its TAK users are peers", () => {
  expect(cover({ radios: [radio()] })).toMatchObject({ reach: "network", section: "radios" });
  expect(countPeers({ ...ALL_OFF, radios: [radio()] }, ["A", "on a server"], 1)).toBe(1);
});

test("a device on several links counts once", () => {
  const count = (links: Partial<Links>, heard: string[]) =>
    countPeers({ ...ALL_OFF, ...links }, heard);
  const meshed = mesh({ peers: [peer("A", 1), peer("B", 2), peer("gone", null)] });
  expect(count({ lan: lan(1), mesh: meshed }, ["A", "B"])).toBe(2);
  expect(count({ lan: lan(2), mesh: meshed }, ["A", "B", "phone"])).toBe(3);
  expect(count({ mesh: meshed }, ["A", "B", "gone"])).toBe(2);
  expect(count({ lan: lan(4) }, [])).toBe(4);
  const phones = listener("0.0.0.0:8089", [PHONE]);
  expect(count({ listener: phones, mesh: meshed }, ["A", "B", "phone"])).toBe(3);
  expect(count({ listener: phones, lan: lan(1) }, ["phone"])).toBe(1);
});
