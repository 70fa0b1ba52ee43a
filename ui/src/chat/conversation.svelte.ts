// Which room is open, and what is typed in each. It outlives the panel, so no draft is ever lost.

import { SvelteMap } from "svelte/reactivity";
import { panel } from "../frame/panel.svelte";
import type { RoomId } from "../node/api";
import { hasAttention } from "./attention";
import { roomKey } from "./room";

/** One opening of a room. */
export interface Visit {
  room: RoomId;
  /** The message to start at; null for the first unread one, or else the end. */
  seq: number | null;
}

class Conversation {
  /** Null while the list of rooms is shown. */
  visit: Visit | null = $state.raw(null);
  /** The search words, kept so that coming back from one hit finds the others. */
  query: string = $state("");
  readonly #drafts = new SvelteMap<string, string>();

  isInSight(room: RoomId): boolean {
    const open =
      panel.open === "chat" && !!this.visit && roomKey(this.visit.room) === roomKey(room);
    return open && hasAttention();
  }

  draft(room: RoomId): string {
    return this.#drafts.get(roomKey(room)) ?? "";
  }

  setDraft(room: RoomId, text: string): void {
    if (text === "") this.#drafts.delete(roomKey(room));
    else this.#drafts.set(roomKey(room), text);
  }
}

export const conversation = new Conversation();

/** Opens the chat panel on a room, ready to type. */
export function openRoom(room: RoomId): void {
  conversation.visit = { room, seq: null };
  void panel.show("chat", "chat-input");
}

/** Opens the chat panel on one message of a room. */
export function openMessage(room: RoomId, seq: number): void {
  conversation.visit = { room, seq };
  void panel.show("chat", "chat-history");
}
