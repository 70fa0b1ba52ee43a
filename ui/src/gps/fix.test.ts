import { expect, test } from "vitest";
import type { Fix } from "../node/api";
import { receiverCondition } from "./fix";

const FIX: Fix = {
  position: { lat: 46, lon: 8 },
  quality: "flat",
  height: null,
  accuracy: null,
  speed: null,
  course: null,
  satellites: 3,
  time: 1000,
  lost: false,
};

test.each([
  [FIX, null, "good", "2D fix"],
  [{ ...FIX, lost: true }, null, "bad", "Fix lost. The last was 3 min ago."],
  [{ ...FIX, lost: true }, "unplugged", "bad", "Fix lost"],
  [null, "unplugged", "bad", "No fix"],
  [null, null, "pending", "Searching"],
])("case %# is told apart", (fix, problem, tone, words) => {
  expect(receiverCondition({ receiver: null, fix, problem }, 200_000)).toEqual({
    tone,
    text: expect.stringContaining(words),
  });
});
