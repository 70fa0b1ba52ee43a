// The list of rooms as the node last gave it, and the latest message to arrive out of sight.

import { Refresher } from "../details/refresher";
import { failures } from "../messages/failures.svelte";
import type { ChatMessage, RoomId, RoomSummary, Status } from "../node/api";
import { rooms as fetchRooms } from "../node/calls";
import { asFailure } from "../node/client";
import { conversation } from "./conversation.svelte";
import { roomKey, roomName } from "./room";

class Rooms {
  all: RoomSummary[] = $state.raw([]);
  /** What the toast shows. */
  arrival: ChatMessage | null = $state.raw(null);
  /** Null until the first answer: what was unread before the window opened is not news. */
  #newestSeq: number | null = null;

  readonly #refresher = new Refresher(
    fetchRooms,
    (_, all) => this.#take(all),
    (error) => failures.report("Could not load the chat rooms", asFailure(error).message),
  );

  find(room: RoomId): RoomSummary | undefined {
    const key = roomKey(room);
    return this.all.find(({ id }) => roomKey(id) === key);
  }

  name(room: RoomId): string {
    return roomName(room, this.find(room));
  }

  /** Keeps the list current for as long as the calling component lives. */
  keepCurrent(status: () => Status): void {
    const revision = $derived(status().chat.revision);
    // The operator's team and role each always have a room.
    const membership = $derived(`${status().identity.team}\n${status().identity.role}`);
    $effect(() => {
      void revision;
      this.#refresher.refresh(membership);
    });
  }

  #take(all: RoomSummary[]): void {
    const latest = all.flatMap(({ last }) => last ?? []).sort((a, b) => b.seq - a.seq);
    const known = this.#newestSeq ?? Infinity;
    const news = latest.find(
      ({ seq, unread, room }) => seq > known && unread && !conversation.isInSight(room),
    );
    this.all = all;
    this.arrival = news ?? this.arrival;
    this.#newestSeq = latest[0]?.seq ?? 0;
  }
}

export const rooms = new Rooms();
