// A bounded stretch of one room's messages, which slides through the history a page at a time.

import type { ChatMessage, Page } from "../node/api";

/** The node's page size. A shorter page is the last in its direction. */
export const PAGE_LENGTH = 100;
/** However far the operator scrolls, no more messages than this are in the document. */
export const MAX_LENGTH = 3 * PAGE_LENGTH;

export interface Stretch {
  /** Oldest first. */
  messages: ChatMessage[];
  /** There may be more before these. */
  older: boolean;
  /** There may be more after these. */
  newer: boolean;
}

export type Fetch = (page: Page) => Promise<ChatMessage[]>;

/** A way to get from the stretch on screen to the next. */
export type Move = (fetch: Fetch, from: Stretch) => Promise<Stretch>;

export const latest = async (fetch: Fetch): Promise<Stretch> => {
  const messages = await fetch({ type: "latest" });
  return { messages, older: messages.length === PAGE_LENGTH, newer: false };
};

export const earlier: Move = async (fetch, from) => {
  const [first] = from.messages;
  if (!first || !from.older) return from;
  const page = await fetch({ type: "before", seq: first.seq });
  const messages = [...page, ...from.messages];
  return {
    messages: messages.slice(0, MAX_LENGTH),
    older: page.length === PAGE_LENGTH,
    newer: from.newer || messages.length > MAX_LENGTH,
  };
};

export const later: Move = async (fetch, from) => {
  const last = from.messages.at(-1);
  if (!last || !from.newer) return from;
  const page = await fetch({ type: "from", seq: last.seq + 1 });
  const messages = [...from.messages, ...page];
  return {
    messages: messages.slice(-MAX_LENGTH),
    older: from.older || messages.length > MAX_LENGTH,
    newer: page.length === PAGE_LENGTH,
  };
};

/** The same messages as they now stand, and as many new ones as fit. */
export const again: Move = async (fetch, from) => {
  const [first] = from.messages;
  if (!first) return latest(fetch);
  let stretch = await startingAt(fetch, first.seq);
  while (stretch.newer && stretch.messages.length < MAX_LENGTH) {
    stretch = await later(fetch, stretch);
  }
  return { ...stretch, older: from.older };
};

/** Back to the first unread message, since marking one as read marks all those before it. */
export const unread: Move = async (fetch) => {
  let stretch = await latest(fetch);
  while (stretch.older && stretch.messages[0]?.unread) {
    stretch = await earlier(fetch, stretch);
  }
  return stretch;
};

export function around(seq: number): Move {
  return async (fetch) => earlier(fetch, await startingAt(fetch, seq));
}

async function startingAt(fetch: Fetch, seq: number): Promise<Stretch> {
  const messages = await fetch({ type: "from", seq });
  return { messages, older: true, newer: messages.length === PAGE_LENGTH };
}
