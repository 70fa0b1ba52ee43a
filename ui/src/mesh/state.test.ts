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
  expect(ownAddresses(mesh().link)).toEqual(["192.0.2.7:40123"]);
  expect(ownAddresses(mesh({ interfaces: [] }).link)).toEqual([]);
  expect(ownAddresses(mesh({ interfaces: [], address: "127.0.0.1:9" }).link)).toEqual([
    "127.0.0.1:9",
  ]);
});
