import { expect, test } from "vitest";
import { mesh } from "./samples";
import { meshState, ownAddresses } from "./state";

test("a mesh with no key is open, unless the key was wiped or cannot be read", () => {
  const key = {
    fingerprint: null,
    wiped: false,
    place: "keychain",
    problem: null,
    offer: null,
  } as const;
  expect(meshState({ mesh: mesh(), key })).toBe("open");
  expect(meshState({ mesh: mesh(), key: { ...key, wiped: true } })).toBe("down");
  expect(meshState({ mesh: mesh(), key: { ...key, problem: "locked" } })).toBe("down");
  expect(meshState({ mesh: mesh({}, false), key })).toBe("off");
});

test("the address to type is never the unspecified one", () => {
  const loopback = { address: "127.0.0.1", loopback: true };
  const interfaces = [loopback, { address: "192.0.2.7", loopback: false }];
  expect(ownAddresses(mesh().link, interfaces)).toEqual(["192.0.2.7:40123"]);
  expect(ownAddresses(mesh().link, [loopback])).toEqual([]);
  expect(ownAddresses(mesh({ address: "127.0.0.1:9" }).link, interfaces)).toEqual(["127.0.0.1:9"]);
});
