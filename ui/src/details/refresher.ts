// Asks a question again whenever its answer may have changed, one call at a time.

export class Refresher<Answer> {
  readonly #ask: (uid: string) => Promise<Answer>;
  readonly #deliver: (uid: string, answer: Answer) => void;
  readonly #fail: (error: unknown) => void;
  #subject: string | null = null;
  #due = false;
  #asking = false;

  constructor(
    ask: (uid: string) => Promise<Answer>,
    deliver: (uid: string, answer: Answer) => void,
    fail: (error: unknown) => void,
  ) {
    this.#ask = ask;
    this.#deliver = deliver;
    this.#fail = fail;
  }

  /** Asks about `uid` as soon as no call is in flight. Answers about any other are dropped. */
  refresh(uid: string | null): void {
    this.#subject = uid;
    this.#due = true;
    if (!this.#asking) void this.#run();
  }

  async #run(): Promise<void> {
    this.#asking = true;
    while (this.#due && this.#subject !== null) {
      const uid = this.#subject;
      this.#due = false;
      try {
        const answer = await this.#ask(uid);
        if (uid === this.#subject) this.#deliver(uid, answer);
      } catch (error) {
        if (uid === this.#subject) this.#fail(error);
      }
    }
    this.#asking = false;
  }
}
