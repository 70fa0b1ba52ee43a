import { expect, test } from "vitest";
import type { KeyStatus, OfferSource } from "../node/api";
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

test("a first key that the operator made or imported is taken without a question", () => {
  expect(needsAnswer(offer("generated"), NONE)).toBe(false);
  expect(needsAnswer(offer("imported"), { ...NONE, wiped: true })).toBe(false);
});

test("a link always asks", () => {
  expect(needsAnswer(offer("link"), NONE)).toBe(true);
});

test("replacing a key always asks, even one that cannot be read", () => {
  expect(needsAnswer(offer("generated"), HELD)).toBe(true);
  expect(needsAnswer(offer("imported"), HELD)).toBe(true);
  expect(needsAnswer(offer("imported"), { ...NONE, problem: "locked" })).toBe(true);
});

test("the key in use is recognised", () => {
  expect(effectOf({ fingerprint: HELD.fingerprint, source: "imported" }, HELD)).toBe("same");
});
