import { expect, test } from "vitest";
import { recipientsOf } from "./recipients";

test("contacts with one callsign can be told apart", () => {
  const contacts = [
    { uid: "b", label: "KITE" },
    { uid: "c", label: "HAWK" },
    { uid: "a", label: "KITE" },
  ];
  expect(recipientsOf(contacts).map(({ name }) => name)).toEqual(["KITE (b)", "HAWK", "KITE (a)"]);
});

test("a callsign cannot pass for a namesake with its uid", () => {
  const contacts = [
    { uid: "u1", label: "A" },
    { uid: "u2", label: "A" },
    { uid: "u3", label: "A (u1)" },
  ];
  expect(recipientsOf(contacts).map(({ name }) => name)).toEqual([
    "A (u1)",
    "A (u2)",
    "A (u1) (u3)",
  ]);
});
