import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Hold, HOLD_MS } from "./hold.svelte";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

test("a full hold acts once, however many fingers press", () => {
  const done = vi.fn();
  const hold = new Hold(done);
  hold.press();
  hold.press();
  vi.advanceTimersByTime(3 * HOLD_MS);
  expect(done).toHaveBeenCalledOnce();
});

test("short presses do not add up", () => {
  const done = vi.fn();
  const hold = new Hold(done);
  for (let presses = 0; presses < 3; presses++) {
    hold.press();
    vi.advanceTimersByTime(HOLD_MS - 1);
    hold.release();
  }
  vi.runAllTimers();
  expect(done).not.toHaveBeenCalled();
  expect(hold.state).toBe("early");
});
