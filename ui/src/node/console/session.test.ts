import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { ConsoleSession } from "./session";
import { CHECK_INTERVAL_MS, DISCONNECTED, MAX_SILENT_CHECKS } from "./socket";

const REFUSAL = { code: "wrongLogin", message: "Run `picketd console` for a new link." };
const SILENCE_MS = CHECK_INTERVAL_MS * (MAX_SILENT_CHECKS + 1);

interface Request {
  id: number;
  call: string;
  arguments: { code?: string };
  token: string;
}

/** Plays the node. It takes the code "fresh" once, and leaves `next_batch` unanswered. */
class FakeSocket {
  static latest: FakeSocket;
  static codes: Set<string | undefined>;
  static isDown: boolean;

  onopen?: () => void;
  onclose?: () => void;
  onmessage?: (event: { data: string | ArrayBuffer }) => void;
  bufferedAmount = 0;
  isFrozen = false;
  lastId = 0;

  constructor() {
    FakeSocket.latest = this;
    queueMicrotask(() => (FakeSocket.isDown ? this.onclose?.() : this.onopen?.()));
  }

  send(text: string): void {
    const { id, call, arguments: args, token } = JSON.parse(text) as Request;
    this.lastId = id;
    if (this.isFrozen || call === "next_batch") return;
    const allowed = call === "sign_in" ? FakeSocket.codes.delete(args.code) : token === "token";
    const ok = call === "sign_in" ? "token" : null;
    this.onmessage?.({ data: JSON.stringify(allowed ? { id, ok } : { id, error: REFUSAL }) });
  }

  close(): void {}
}

beforeEach(() => {
  vi.useFakeTimers();
  [FakeSocket.codes, FakeSocket.isDown] = [new Set(["fresh"]), false];
  const stored = new Map<string, string>();
  vi.stubGlobal("WebSocket", FakeSocket);
  vi.stubGlobal("location", { host: "localhost:1", pathname: "/", hash: "" });
  vi.stubGlobal("history", { replaceState: () => (location.hash = "") });
  vi.stubGlobal("sessionStorage", {
    getItem: (key: string) => stored.get(key) ?? null,
    setItem: (key: string, value: string) => stored.set(key, value),
    removeItem: (key: string) => stored.delete(key),
  });
});

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

function load(hash: string): ConsoleSession {
  const session = new ConsoleSession();
  location.hash = hash;
  session.takeCode();
  return session;
}

async function connected(hash = "#fresh"): Promise<ConsoleSession> {
  const session = load(hash);
  await session.call("connect", {});
  return session;
}

test("a link signs in and leaves the address bar, and its token outlasts a reload", async () => {
  await connected();
  expect(location.hash).toBe("");
  await connected("");
  await connected("#fresh");
});

test("a used link is refused in the node's words, and so is a page that signed out", async () => {
  await expect(connected("#used")).rejects.toEqual(REFUSAL);
  (await connected()).signOut();
  await expect(connected("")).rejects.toEqual(REFUSAL);
});

test("a code is kept until the node can be reached", async () => {
  const session = load("#fresh");
  FakeSocket.isDown = true;
  await expect(session.call("connect", {})).rejects.toBe(DISCONNECTED);
  FakeSocket.isDown = false;
  await expect(session.call("connect", {})).resolves.toBeNull();
});

test("bytes come without their id", async () => {
  const batch = (await connected()).call("next_batch", {});
  const { lastId, onmessage } = FakeSocket.latest;
  onmessage?.({ data: Uint8Array.of(lastId, 0, 0, 0, 7, 8).buffer });
  expect(new Uint8Array((await batch) as ArrayBuffer)).toEqual(Uint8Array.of(7, 8));
});

test("a closed socket rejects waiting calls and later ones, until the page connects again", async () => {
  const session = await connected();
  const batch = session.call("next_batch", {});
  FakeSocket.latest.onclose?.();
  await expect(batch).rejects.toBe(DISCONNECTED);
  await expect(session.call("status", {})).rejects.toBe(DISCONNECTED);
  await session.call("connect", {});
  await expect(session.call("status", {})).resolves.toBeNull();
});

test("a request that the node cannot read leaves no call waiting", async () => {
  const batch = (await connected()).call("next_batch", {});
  const error = { code: "invalid", message: "the request cannot be read" };
  FakeSocket.latest.onmessage?.({ data: JSON.stringify({ id: 0, error }) });
  await expect(batch).rejects.toEqual(error);
});

test("a quiet node stays connected, and a frozen one is given up", async () => {
  const rejected = vi.fn();
  void (await connected()).call("next_batch", {}).catch(rejected);
  await vi.advanceTimersByTimeAsync(10 * SILENCE_MS);
  expect(rejected).not.toHaveBeenCalled();
  FakeSocket.latest.isFrozen = true;
  await vi.advanceTimersByTimeAsync(SILENCE_MS);
  expect(rejected).toHaveBeenCalledWith(DISCONNECTED);
});

test("a slow upload is not taken for silence", async () => {
  const rejected = vi.fn();
  void (await connected()).call("next_batch", {}).catch(rejected);
  FakeSocket.latest.isFrozen = true;
  for (let left = 20; left > 0; left--) {
    FakeSocket.latest.bufferedAmount = left;
    await vi.advanceTimersByTimeAsync(CHECK_INTERVAL_MS);
  }
  expect(rejected).not.toHaveBeenCalled();
});
