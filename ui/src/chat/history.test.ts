import { expect, test } from "vitest";
import type { ChatMessage } from "../node/api";
import * as history from "./history";
import { MAX_LENGTH, PAGE_LENGTH, type Fetch, type Stretch } from "./history";

/** A room of messages 1 to `length`, paged as the node pages it. */
function room(length: number, firstUnread = Infinity): Fetch {
  const all = Array.from(
    { length },
    (_, index) => ({ seq: index + 1, unread: index + 1 >= firstUnread }) as ChatMessage,
  );
  return async (page) => {
    if (page.type === "from") return all.filter(({ seq }) => seq >= page.seq).slice(0, PAGE_LENGTH);
    return all.filter(({ seq }) => page.type === "latest" || seq < page.seq).slice(-PAGE_LENGTH);
  };
}

const NOTHING: Stretch = { messages: [], older: false, newer: false };

function ends({ messages }: Stretch) {
  return [messages[0]?.seq, messages.at(-1)?.seq];
}

test("scrolling to the start and back keeps the stretch bounded and without gaps", async () => {
  const fetch = room(1050);
  let stretch = await history.latest(fetch);
  while (stretch.older) stretch = await history.earlier(fetch, stretch);
  expect(ends(stretch)).toEqual([1, MAX_LENGTH]);
  while (stretch.newer) stretch = await history.later(fetch, stretch);
  expect(ends(stretch)).toEqual([1051 - MAX_LENGTH, 1050]);
  expect(stretch.older).toBe(true);
});

test("a reload keeps its start and takes in new messages", async () => {
  const before = await history.latest(room(150));
  const after = await history.again(room(153), before);
  expect(ends(after)).toEqual([51, 153]);
  expect(after).toMatchObject({ older: true, newer: false });
});

test("a flood does not push out what is being read", async () => {
  const after = await history.again(room(5000), await history.latest(room(150)));
  expect(ends(after)).toEqual([51, 50 + MAX_LENGTH]);
  expect(after.newer).toBe(true);
});

test("a room opens far enough back to hold its first unread message", async () => {
  expect(ends(await history.unread(room(500, 350), NOTHING))).toEqual([301, 500]);
  expect(ends(await history.unread(room(900, 150), NOTHING))).toEqual([101, 400]);
  expect(ends(await history.unread(room(500), NOTHING))).toEqual([401, 500]);
});

test("a search hit comes with what was said before and after", async () => {
  const stretch = await history.around(30)(room(500), NOTHING);
  expect(ends(stretch)).toEqual([1, 129]);
  expect(stretch).toMatchObject({ older: false, newer: true });
});
