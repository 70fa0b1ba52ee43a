import { expect, test } from "vitest";
import type { InterfaceStatus, LanStatus } from "../node/api";
import { interfaceNames, lanReach, toggleInterface } from "./lan";

function up(name: string, inUse = true): InterfaceStatus {
  const endpoint = inUse ? "192.0.2.7:4242:tcp" : null;
  return { name, address: "192.0.2.7", loopback: name === "lo", endpoint, problem: null };
}

function lan(interfaces: InterfaceStatus[], chosen: string[] = []): LanStatus {
  const counters = { peers: 0, received: 0, sent: 0, refused: 0 };
  return { enabled: true, chosen, interfaces, protobuf: true, lastRefusal: null, ...counters };
}

test("the link reaches as far as the interfaces that it uses", () => {
  expect(lanReach({ ...lan([up("wlan0")]), enabled: false })).toBe("off");
  expect(lanReach(lan([up("wlan0", false)]))).toBe("nowhere");
  expect(lanReach(lan([up("lo"), up("wlan0", false)]))).toBe("thisComputer");
  expect(lanReach(lan([up("lo"), up("wlan0")]))).toBe("network");
});

test("an unplugged interface stays listed while it is chosen", () => {
  expect(interfaceNames(lan([up("wlan0"), up("wlan0")], ["eth0"]))).toEqual(["wlan0", "eth0"]);
});

test("turning one interface off keeps the others", () => {
  expect(toggleInterface(lan([up("eth0"), up("wlan0")]), "eth0")).toEqual(["wlan0"]);
});

test("turning the last interface off does not turn them all on", () => {
  const status = lan([up("eth0"), up("wlan0")], ["eth0"]);
  expect(toggleInterface(status, "eth0")).toBeNull();
  expect(toggleInterface(status, "wlan0")).toEqual(["eth0", "wlan0"]);
});
