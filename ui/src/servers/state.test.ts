import { expect, test } from "vitest";
import { upstream } from "../links/samples";
import { conditionOf, expiryWarning, upstreamReach, upstreamSummary } from "./state";

const DAY_MS = 86_400_000;

test("a retry counts down, and never below a second", () => {
  const waiting = upstream("HQ", { type: "waiting", until: 10_000 });
  expect(conditionOf(waiting, 2500).text).toMatch(/again in 8 s$/);
  expect(conditionOf(waiting, 9999).text).toMatch(/again in 1 s$/);
  expect(conditionOf(waiting, 10_001).text).toBe("Connecting…");
});

test("the bar warns through a retry, but not on the first try or for an old error", () => {
  const tone = (...state: Parameters<typeof upstream>) =>
    upstreamSummary([upstream(...state)]).tone;
  expect(tone("HQ", { type: "connecting" })).toBe("pending");
  expect(tone("HQ", { type: "connecting" }, "it refuses")).toBe("bad");
  expect(tone("HQ", { type: "connected", since: 0 }, "it refuses")).toBe("good");
});

test("the bar leaves out servers that are turned off", () => {
  const [off, down] = [upstream("A", { type: "off" }), upstream("B", { type: "connecting" })];
  expect(upstreamSummary([off]).text).toBe("Off");
  expect(upstreamSummary([off, down, upstream("C")]).text).toBe("1 of 2");
});

test("a certificate is warned of in its last month, and after", () => {
  expect(expiryWarning(31 * DAY_MS, 0)).toBeNull();
  expect(expiryWarning(3 * DAY_MS, 0)).toMatch(/^expires in 3 d/);
  expect(expiryWarning(DAY_MS, DAY_MS)).toMatch(/^expired on/);
});

test.each([
  [false, true, "nowhere", "No channel"],
  [true, false, "nowhere", "Receive only"],
  [true, true, "network", "1 of 1"],
])("a channel with active %s and canSend %s reaches %s", (active, canSend, reach, text) => {
  const channels = [{ name: "Search", active, canSend, canReceive: true }];
  const servers = [{ ...upstream("HQ"), channels }];
  expect([upstreamReach(servers), upstreamSummary(servers).text]).toEqual([reach, text]);
});
