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
