import { beforeEach, expect, test, vi } from "vitest";
import type { Onboarding } from "../../node/api";
import { addServer } from "../../node/calls";
import { Task } from "./task.svelte";

vi.mock("../../node/calls", async (original) => ({ ...(await original()), addServer: vi.fn() }));

const node = vi.mocked(addServer);
const UNKNOWN: Onboarding = {
  type: "needsTrust",
  host: "tak.example",
  certificate: { name: "CA", expires: 0, fingerprint: "AB:CD" },
};

async function askedToTrust(onadded = vi.fn()): Promise<Task> {
  const task = new Task(onadded);
  task.restart("type");
  task.place.host = "tak.example";
  Object.assign(task.account, { username: "kite", password: "wrong" });
  node.mockResolvedValueOnce(UNKNOWN);
  await task.submit();
  return task;
}

beforeEach(() => void node.mockReset());

test("a wrong password is asked for again, and the authority is not", async () => {
  const onadded = vi.fn();
  const task = await askedToTrust(onadded);
  node.mockRejectedValueOnce({ code: "wrongLogin", message: "wrong" });
  await task.submit();
  expect(task.question).toEqual({ type: "needsLogin", host: "tak.example" });

  task.account.password = "right";
  node.mockResolvedValueOnce({ type: "added", names: ["HQ"] });
  await task.submit();
  expect(node).toHaveBeenLastCalledWith({
    files: [],
    text: "tak.example",
    username: "kite",
    password: "right",
    fingerprint: "AB:CD",
  });
  expect(onadded).toHaveBeenCalledWith(["HQ"]);
});

test("going back forgets what was trusted", async () => {
  const task = await askedToTrust();
  node.mockRejectedValueOnce({ code: "upstream", message: "it does not answer" });
  await task.submit();
  task.restart("type");
  node.mockResolvedValueOnce(UNKNOWN);
  await task.submit();
  expect(node.mock.calls.map(([{ fingerprint }]) => fingerprint)).toEqual([
    undefined,
    "AB:CD",
    undefined,
  ]);
});

test("loose files add up, but those that failed give way to the next", () => {
  const task = new Task(vi.fn());
  const take = (name: string) => task.take([new File([], name)]);
  ["own.p12", "ca.pem", "own.p12"].forEach(take);
  expect(task.files.map(({ name }) => name)).toEqual(["ca.pem", "own.p12"]);
  task.problem = "it cannot be read";
  take("kit.zip");
  expect(task.files.map(({ name }) => name)).toEqual(["kit.zip"]);
});
