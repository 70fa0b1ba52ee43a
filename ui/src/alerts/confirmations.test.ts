import { expect, test } from "vitest";
import type { Confirmation } from "../node/api";
import { groupConfirmations, notesOn } from "./confirmations";

function from(uid: string, more: Partial<Confirmation> = {}): Confirmation {
  return { uid, callsign: uid, read: false, verified: true, ...more };
}

const listed = (all: Confirmation[]) =>
  groupConfirmations(all).map(({ label, members }) => [label, members.map(({ uid }) => uid)]);

test("those who acknowledged come first, and nobody is listed twice", () => {
  expect(listed([from("A"), from("B", { read: true }), from("C")])).toEqual([
    ["Acknowledged by 1", ["B"]],
    ["Received by 2, not acknowledged", ["A", "C"]],
  ]);
});

test("a group with nobody in it is left out", () => {
  expect(listed([from("A", { read: true })])).toEqual([["Acknowledged by 1", ["A"]]]);
  expect(listed([])).toEqual([]);
});

test("no confirmation does not mean that nobody has the alert", () => {
  expect(notesOn([], true)).toEqual([
    "Others may have it: phones, older Pickets and Pickets in Listen do not confirm.",
  ]);
});

test("an alert that is not getting out gives no such hope", () => {
  expect(notesOn([], false)).toEqual([]);
});

test("the mark on an unverified name is explained only when there is one", () => {
  expect(notesOn([from("A")], false)).toEqual([]);
  expect(notesOn([from("A"), from("B", { verified: false })], false)).toEqual([
    "Not verified: anyone on the network could have sent that confirmation.",
  ]);
});
