import { expect, test } from "vitest";
import { progressName, whyWaiting } from "./progress";

test("a message to several people counts those that it has gone to", () => {
  expect(progressName({ delivery: "sent", recipients: 3, waiting: 1 })).toBe("Sent to 2 of 3");
  expect(progressName({ delivery: "sent", recipients: 1, waiting: 0 })).toBe("Sent");
  expect(progressName({ delivery: "queued", recipients: 3, waiting: 3 })).toBe("Queued");
  expect(progressName({ delivery: "failed", recipients: 1, waiting: 0 })).toBe("Not delivered");
});

test("a queued message names the nearest thing in its way", () => {
  const queued = { delivery: "queued", recipients: 1, waiting: 1 } as const;
  expect(whyWaiting(queued, "listen")).toMatch("Listen");
  expect(whyWaiting(queued, "noLink")).toMatch("No link");
  expect(whyWaiting(queued, null)).toMatch("out of reach");
});

test("all-chat has nobody to be out of reach, and what has gone waits for nothing", () => {
  expect(whyWaiting({ delivery: "queued", recipients: 0, waiting: 0 }, null)).toBeNull();
  expect(whyWaiting({ delivery: "sent", recipients: 2, waiting: 0 }, "listen")).toBeNull();
});
