import { expect, test } from "vitest";
import { bluetoothCondition } from "./bluetooth";
import { mesh, overBluetooth } from "./samples";

test.each([
  [{ scanning: true }, "pending", "No links yet · Scanning"],
  [{ links: 1 }, "good", "1 link · Resting between scans"],
  [{ links: 3, power: "low" }, "good", "3 links · Waiting to be found"],
  [{ adapter: null }, "pending", "Starting…"],
  [{ adapter: null, problem: "it needs a mission key" }, "bad", "It needs a mission key."],
] as const)("%j is %s: %s", (ble, tone, text) => {
  expect(bluetoothCondition(overBluetooth(ble))).toEqual({ tone, text });
});

test("it has no status while it is off, and no problem while the mesh is", () => {
  expect(bluetoothCondition(mesh())).toBeNull();
  expect(bluetoothCondition(overBluetooth({}, { address: null }))?.tone).toBe("idle");
});
