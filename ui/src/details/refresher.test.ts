import { expect, test, vi } from "vitest";
import { Refresher } from "./refresher";

function setUp() {
  const calls: { uid: string; resolve: (answer: string) => void; reject: () => void }[] = [];
  const deliver = vi.fn();
  const fail = vi.fn();
  const ask = (uid: string) =>
    new Promise<string>((resolve, reject) => calls.push({ uid, resolve, reject }));
  return { refresher: new Refresher(ask, deliver, fail), calls, deliver, fail };
}

const settle = () => new Promise((resolve) => setTimeout(resolve));

test("many moves during one call lead to one more call", async () => {
  const { refresher, calls, deliver } = setUp();
  for (let move = 0; move < 5; move++) refresher.refresh("a");
  expect(calls).toHaveLength(1);
  calls[0].resolve("old");
  await settle();
  calls[1].resolve("new");
  await settle();
  expect(calls).toHaveLength(2);
  expect(deliver).toHaveBeenLastCalledWith("a", "new");
});

test.each(["b", null])("a late answer is dropped once the subject is %s", async (next) => {
  const { refresher, calls, deliver } = setUp();
  refresher.refresh("a");
  refresher.refresh(next);
  calls[0].resolve("about a");
  await settle();
  expect(deliver).not.toHaveBeenCalled();
  expect(calls[1]?.uid ?? null).toBe(next);
});

test("a failed call is reported and does not block the next", async () => {
  const { refresher, calls, fail } = setUp();
  refresher.refresh("a");
  calls[0].reject();
  await settle();
  refresher.refresh("a");
  expect(fail).toHaveBeenCalledOnce();
  expect(calls).toHaveLength(2);
});
