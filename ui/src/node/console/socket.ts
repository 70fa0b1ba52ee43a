// One WebSocket to the console, and the calls that wait for an answer on it.
// `src-tauri/node/src/frontend/console/socket.rs` is its other end.

import type { Failure } from "../api";

/** Calls reject with this very object once the socket has closed. */
export const DISCONNECTED: Failure = {
  code: "stopped",
  message: "this page is not connected to Picket",
};

const VERSION = 1;

/** A binary answer begins with its id, as a little-endian u32. */
const ID_BYTES = 4;

/** A broken tunnel or a frozen node closes nothing, so a socket that stays silent is given up. */
export const CHECK_INTERVAL_MS = 3000;
/** Checks are counted, not seconds, because a browser slows the timers of a hidden tab. */
export const MAX_SILENT_CHECKS = 5;

type Answer = { id: number; ok: unknown } | { id: number; error: Failure };

interface Waiting {
  resolve: (value: unknown) => void;
  reject: (failure: Failure) => void;
}

export class CallSocket {
  /** Called once, however it closes. */
  onclose = (): void => {};

  readonly #socket: WebSocket;
  readonly #waiting = new Map<number, Waiting>();
  readonly #timer: ReturnType<typeof setInterval>;
  /** Requests that were made before the socket opened. Null once it has. */
  #unsent: string[] | null = [];
  #isClosed = false;
  #lastId = 0;
  #silentChecks = 0;
  #lastBuffered = 0;

  /** `ping` is called when the socket is quiet. It should make any call that is answered at once. */
  constructor(url: string, ping: () => void) {
    this.#socket = new WebSocket(url);
    this.#socket.binaryType = "arraybuffer";
    this.#socket.onopen = () => {
      for (const request of this.#unsent ?? []) this.#socket.send(request);
      this.#unsent = null;
    };
    this.#socket.onmessage = ({ data }: MessageEvent<string | ArrayBuffer>) => this.#receive(data);
    this.#socket.onclose = () => this.close();
    this.#timer = setInterval(() => this.#check(ping), CHECK_INTERVAL_MS);
  }

  call(call: string, args: Record<string, unknown>, token: string): Promise<unknown> {
    if (this.#isClosed) return Promise.reject(DISCONNECTED);
    const id = ++this.#lastId;
    const request = JSON.stringify({ version: VERSION, id, call, arguments: args, token });
    return new Promise((resolve, reject) => {
      this.#waiting.set(id, { resolve, reject });
      if (this.#unsent) this.#unsent.push(request);
      else this.#socket.send(request);
    });
  }

  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    clearInterval(this.#timer);
    this.#socket.close();
    this.#rejectAll(DISCONNECTED);
    this.onclose();
  }

  #receive(data: string | ArrayBuffer): void {
    this.#silentChecks = 0;
    const answer: Answer =
      typeof data === "string"
        ? (JSON.parse(data) as Answer)
        : { id: new DataView(data).getUint32(0, true), ok: data.slice(ID_BYTES) };
    const waiting = this.#waiting.get(answer.id);
    this.#waiting.delete(answer.id);
    if ("ok" in answer) waiting?.resolve(answer.ok);
    else if (waiting) waiting.reject(answer.error);
    // The node could not read some request, and so cannot say which.
    else this.#rejectAll(answer.error);
  }

  #rejectAll(failure: Failure): void {
    for (const { reject } of this.#waiting.values()) reject(failure);
    this.#waiting.clear();
  }

  #check(ping: () => void): void {
    // On a slow link, an upload keeps the ping waiting. Its progress shows that the link works.
    if (this.#socket.bufferedAmount < this.#lastBuffered) this.#silentChecks = 0;
    this.#lastBuffered = this.#socket.bufferedAmount;
    this.#silentChecks += 1;
    if (this.#silentChecks > MAX_SILENT_CHECKS) this.close();
    else if (this.#silentChecks === 2) ping();
  }
}
