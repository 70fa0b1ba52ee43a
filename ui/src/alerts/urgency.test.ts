import { expect, test } from "vitest";
import type { AlertStatus } from "../node/api";
import { mostPressingFirst } from "./urgency";

test("an old unacknowledged alert comes before a new acknowledged one", () => {
  const alerts = [
    { uid: "known", raised: 3, acknowledged: true },
    { uid: "old", raised: 1, acknowledged: false },
    { uid: "new", raised: 2, acknowledged: false },
  ] as AlertStatus[];
  expect(mostPressingFirst(alerts).map(({ uid }) => uid)).toEqual(["new", "old", "known"]);
});
