import { expect, test } from "vitest";
import type { Delivery } from "../node/api";
import { describeProgress, whyWaiting } from "./progress";

const direct = (delivery: Delivery) =>
  describeProgress({ delivery, recipients: 1, waiting: 0 }, "direct", 0);
const team = (delivery: Delivery, confirmed: number, recipients = 3) =>
  describeProgress({ delivery, recipients, waiting: 0 }, "team", confirmed);

test("a direct message that only a link has taken says that they may not have it", () => {
  expect(direct("queued")).toEqual({ name: "Waiting, not sent", caution: null });
  expect(direct("sent")).toEqual({
    name: "Sent, not confirmed",
    caution: "They may not have it yet.",
  });
  expect(direct("delivered")).toEqual({ name: "Delivered", caution: null });
  expect(direct("read")).toEqual({ name: "Read", caution: null });
  expect(direct("failed")).toEqual({ name: "Not delivered", caution: null });
});

test("all-chat does not seem to wait for a receipt", () => {
  expect(describeProgress({ delivery: "sent", recipients: 0, waiting: 0 }, "all", 0)).toEqual({
    name: "Sent. All chat has no receipts",
    caution: null,
  });
});

test("a message to several people counts only those who have confirmed it", () => {
  expect(team("queued", 0).name).toBe("Waiting, not sent");
  expect(team("sent", 0).name).toBe("Sent, 0 of 3 confirmed");
  expect(team("sent", 0).caution).toMatch(/^They may not have it/);
  expect(team("sent", 2).name).toBe("Delivered to 2 of 3");
  expect(team("sent", 2).caution).toMatch(/^The others may not have it/);
  expect(team("delivered", 3)).toEqual({ name: "Delivered to 3 of 3", caution: null });
  expect(team("sent", 0, 1).name).toBe("Sent, 0 of 1 confirmed");
});

test("a failure for one addressee does not hide that others have the message", () => {
  expect(team("failed", 2).name).toBe("Delivered to only 2 of 3");
  expect(team("failed", 0).name).toBe("Not delivered");
});

test("a delivered message stays delivered when its receipts are no longer kept", () => {
  expect(team("delivered", 0)).toEqual({ name: "Delivered to 3 of 3", caution: null });
});

test("a queued message names the nearest thing in its way", () => {
  const queued = { delivery: "queued", recipients: 1, waiting: 1 } as const;
  expect(whyWaiting(queued, "listen")).toMatch("Listen");
  expect(whyWaiting(queued, "noLink")).toMatch("No link");
  expect(whyWaiting(queued, null)).toMatch("out of reach");
});

test("a message that has gone toward some people counts the rest", () => {
  const partly = { delivery: "sent", recipients: 3, waiting: 1 } as const;
  expect(whyWaiting(partly, null)).toMatch(/^1 of 3 is out of reach/);
  expect(whyWaiting({ ...partly, waiting: 2 }, null)).toMatch(/^2 of 3 are out of reach/);
});

test("all-chat has nobody to be out of reach, and what has gone waits for nothing", () => {
  expect(whyWaiting({ delivery: "queued", recipients: 0, waiting: 0 }, null)).toBeNull();
  expect(whyWaiting({ delivery: "sent", recipients: 2, waiting: 0 }, "listen")).toBeNull();
});
