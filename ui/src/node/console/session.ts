// The page's sign-in to the console: the code of a one-time link, and the token that it is traded for.

import { CallSocket, DISCONNECTED } from "./socket";

const TOKEN_KEY = "picket.console.token";

export class ConsoleSession {
  /** Called when a socket closes, also if no call was waiting. */
  onclose = (): void => {};

  #socket: CallSocket | null = null;
  #code: string | null = null;
  #token: string | null = null;

  /** Moves a link's code out of the address bar. True if there was one. */
  takeCode(): boolean {
    const code = location.hash.slice(1);
    if (code === "") return false;
    this.#code = code;
    history.replaceState(null, "", location.pathname);
    return true;
  }

  /** Only `connect` opens a socket, because the node's feed for this page ends with the old one. */
  async call(name: string, args: Record<string, unknown>): Promise<unknown> {
    if (name === "connect") {
      this.#open();
      await this.signIn();
    }
    return this.#send(name, args);
  }

  /** Trades the code for a token, if there is a code. */
  async signIn(): Promise<void> {
    const code = this.#code;
    if (code === null) return;
    this.#code = null;
    try {
      this.#token = (await this.#send("sign_in", { code })) as string;
      withStorage((storage) => storage.setItem(TOKEN_KEY, this.#token ?? ""));
    } catch (error) {
      if (error === DISCONNECTED) this.#code ??= code;
      // A used link does not sign out a page that has a token.
      if (error === DISCONNECTED || !this.#token) throw error;
    }
  }

  /** Closes the socket, and forgets the token. */
  signOut(): void {
    this.#socket?.close();
    this.#token = null;
    withStorage((storage) => storage.removeItem(TOKEN_KEY));
  }

  #open(): void {
    // The node soon drops a socket that it has refused, so each attempt has a new one.
    this.#socket?.close();
    withStorage((storage) => (this.#token ??= storage.getItem(TOKEN_KEY)));
    const ping = (): void => void this.#send("measure", { points: [] }).catch(() => {});
    this.#socket = new CallSocket(`ws://${location.host}/api`, ping);
    this.#socket.onclose = () => this.onclose();
  }

  #send(name: string, args: Record<string, unknown>): Promise<unknown> {
    return this.#socket?.call(name, args, this.#token ?? "") ?? Promise.reject(DISCONNECTED);
  }
}

function withStorage(use: (storage: Storage) => unknown): void {
  try {
    use(sessionStorage);
  } catch {
    // With storage off, the page works until it is reloaded.
  }
}

export const consoleSession = new ConsoleSession();
