import { expect, test } from "vitest";
import { layOut, WIDTH } from "./layout";
import { peer } from "./samples";

test("a chain runs from left to right, with each link drawn once", () => {
  const chain = [
    peer("B", 2, ["A"]),
    peer("A", 1, ["me", "B", "unknown"]),
    peer("gone", null, ["A"]),
  ];
  const { spots, links } = layOut("me", chain);
  expect(spots.sort((a, b) => a.x - b.x).map(({ uid }) => uid)).toEqual(["me", "A", "B"]);
  expect(links).toHaveLength(2);
});

test("a device sits level with the one that it is reached through", () => {
  const peers = [peer("A", 1), peer("B", 1), peer("C", 2, ["B"]), peer("D", 2, ["A"])];
  const level = Object.fromEntries(layOut("me", peers).spots.map(({ uid, y }) => [uid, y]));
  expect([level.D, level.C]).toEqual([level.A, level.B]);
});

test("fifty neighbours stay inside the graph and clear of each other", () => {
  const crowd = Array.from({ length: 50 }, (_, index) => peer(`P${index}`, 1));
  const { spots, height } = layOut("me", crowd);
  expect(height).toBeLessThan(300);
  for (const a of spots) {
    expect(a.x > 0 && a.x < WIDTH && a.y > 0 && a.y < height).toBe(true);
    expect(spots.filter((b) => Math.hypot(a.x - b.x, a.y - b.y) < 10)).toEqual([a]);
  }
});

test("only this device's own link is drawn as Bluetooth", () => {
  const chain = [peer("A", 1, ["me", "B"]), peer("B", 2, ["A"])].map((each) => ({
    ...each,
    route: each.route && { ...each.route, transport: "ble" as const },
  }));
  expect(layOut("me", chain).links.map(({ bluetooth }) => bluetooth)).toEqual([true, false]);
});
