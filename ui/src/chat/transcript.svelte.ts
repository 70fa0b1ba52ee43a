// The messages on screen in one visit to a room. Moves are made in turn, one request at a time.

import { failures } from "../messages/failures.svelte";
import type { Evidence, RoomId } from "../node/api";
import { evidence, messages } from "../node/calls";
import { asFailure } from "../node/client";
import type { Move, Stretch } from "./history";

const NOTHING: Stretch = { messages: [], older: false, newer: false };

export class Transcript {
  /** Null until the first answer. */
  stretch: Stretch | null = $state.raw(null);
  /** By `seq`. It changes together with the stretch, so that no row grows after it is placed. */
  evidence: Partial<Record<number, Evidence>> = $state.raw({});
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
        const stretch = await move((page) => messages(this.#room, page), this.stretch ?? NOTHING);
        const found = await this.#evidenceFor(stretch);
        this.evidence = Object.fromEntries(found.map((each) => [each.seq, each]));
        this.stretch = stretch;
      } catch (error) {
        failures.report("Could not load the messages", asFailure(error).message);
      }
    }
    this.#moving = false;
  }

  /** A failure here must not keep the messages from being shown. */
  async #evidenceFor(stretch: Stretch): Promise<Evidence[]> {
    try {
      return await evidence(stretch.messages.map(({ seq }) => seq));
    } catch (error) {
      failures.report("Could not load how the messages travelled", asFailure(error).message);
      return [];
    }
  }
}
