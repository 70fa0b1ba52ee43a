import { expect, test } from "vitest";
import type { KeyStatus, MeshStatus, OfferSource } from "../node/api";
import { effectOf, needsAnswer } from "./offer";

const NONE: KeyStatus = {
  fingerprint: null,
  wiped: false,
  place: "keychain",
  problem: null,
  offer: null,
};
const HELD = { ...NONE, fingerprint: "1111 1111 1111" };

const offer = (source: OfferSource) => ({ fingerprint: "2222 2222 2222", source });

function situation(key: KeyStatus, { enabled = true, firstRun = false } = {}) {
  return { key, firstRun, mesh: { choices: { enabled } } as MeshStatus };
}

test("a first key that the operator made or imported is taken without a question", () => {
  expect(needsAnswer(offer("generated"), situation(NONE))).toBe(false);
  expect(needsAnswer(offer("imported"), situation({ ...NONE, wiped: true }))).toBe(false);
});

test("a key that would turn the mesh on asks, which none does on the first run", () => {
  const off = { enabled: false };
  expect(needsAnswer(offer("generated"), situation(NONE, off))).toBe(true);
  expect(needsAnswer(offer("imported"), situation(NONE, off))).toBe(true);
  expect(needsAnswer(offer("imported"), situation(NONE, { ...off, firstRun: true }))).toBe(false);
});

test("a link always asks", () => {
  expect(needsAnswer(offer("link"), situation(NONE))).toBe(true);
});

test("replacing a key always asks, even one that cannot be read", () => {
  expect(needsAnswer(offer("generated"), situation(HELD))).toBe(true);
  expect(needsAnswer(offer("imported"), situation(HELD))).toBe(true);
  expect(needsAnswer(offer("imported"), situation({ ...NONE, problem: "locked" }))).toBe(true);
});

test("the key in use is recognised", () => {
  expect(effectOf({ fingerprint: HELD.fingerprint, source: "imported" }, HELD)).toBe("same");
});
