// The messages on screen in one visit to a room. Moves are made in turn, one request at a time.

import { failures } from "../messages/failures.svelte";
import type { RoomId } from "../node/api";
import { asFailure, messages } from "../node/client";
import type { Move, Stretch } from "./history";

const NOTHING: Stretch = { messages: [], older: false, newer: false };

export class Transcript {
  /** Null until the first answer. */
  stretch: Stretch | null = $state.raw(null);
  readonly #room: RoomId;
  #waiting: Move[] = [];
  #moving = false;

  constructor(room: RoomId) {
    this.#room = room;
  }

  /** A move that is already waiting is not queued twice, so a flood of changes costs one reload. */
  move(move: Move): void {
    if (!this.#waiting.includes(move)) this.#waiting.push(move);
    if (!this.#moving) queueMicrotask(() => this.#run());
    this.#moving = true;
  }

  async #run(): Promise<void> {
    for (let move = this.#waiting.shift(); move; move = this.#waiting.shift()) {
      try {
        this.stretch = await move((page) => messages(this.#room, page), this.stretch ?? NOTHING);
      } catch (error) {
        failures.report("Could not load the messages", asFailure(error).message);
      }
    }
    this.#moving = false;
  }
}
