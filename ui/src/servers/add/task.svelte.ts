// One go at adding a server. The node keeps nothing between questions, so the answers are here.

import type { Failure, Onboarding, ServerRequest } from "../../node/api";
import { addServer } from "../../node/calls";
import { asFailure } from "../../node/client";
import {
  accountFields,
  connectString,
  upload,
  whyBadPorts,
  whyTooLarge,
  type Account,
  type Place,
} from "./request";

/** `link` is one that opened Picket, and `scanned` a frame that the camera found a code in. */
export type Source = "files" | "scan" | "paste" | "type" | "link" | "scanned";
export type Question = Exclude<Onboarding, { type: "added" }>;

export class Task {
  source: Source = $state("files");
  files: File[] = $state.raw([]);
  text: string = $state("");
  place: Place = $state({ host: "", port: "", protocol: "ssl" });
  account: Account = $state({ username: "", password: "", entry: null, enrolmentPort: "" });
  keyPassword: string = $state("");
  question: Question | null = $state.raw(null);
  /** Why the latest step failed. */
  problem: string | null = $state(null);
  busy: boolean = $state(false);

  /** All that has been said so far. */
  #request: ServerRequest = { files: [] };
  #onadded: (names: string[]) => void;

  constructor(onadded: (names: string[]) => void) {
    this.#onadded = onadded;
  }

  /** There is enough to send. */
  get ready(): boolean {
    const { username, password, entry } = this.account;
    switch (this.question?.type ?? this.source) {
      case "files":
        return this.files.length > 0;
      case "scan":
        return false;
      case "paste":
        return this.text.trim() !== "";
      case "type":
      case "needsAddress":
        return this.place.host.trim() !== "";
      case "needsKeyPassword":
        return this.keyPassword !== "";
      case "needsLogin":
        return entry === "anonymous" || (username.trim() !== "" && password !== "");
      default:
        return true;
    }
  }

  /** Goes back to the start. What was typed stays, but nothing that was trusted does. */
  restart(source: Source): void {
    [this.source, this.question, this.problem] = [source, null, null];
  }

  /** A file takes the place of an earlier one of its name. */
  take(files: File[]): void {
    if (this.busy) return;
    // After a failure they are another try, rather than more of the same.
    const earlier = this.problem ? [] : this.files;
    const all = [
      ...earlier.filter((old) => files.every(({ name }) => name !== old.name)),
      ...files,
    ];
    this.restart("files");
    this.problem = whyTooLarge(all);
    this.files = this.problem ? earlier : all;
  }

  leaveOut(file: File): void {
    this.files = this.files.filter((other) => other !== file);
    this.problem = null;
  }

  /** Sends what is on screen, with all that came before it. */
  async submit(): Promise<void> {
    if (this.busy || !this.ready) return;
    this.problem = this.#mistake();
    if (this.problem) return;
    this.busy = true;
    try {
      const { question } = this;
      this.#request = question
        ? { ...this.#request, ...this.#answer(question) }
        : await this.#opening();
      this.#follow(await addServer(this.#request));
    } catch (error) {
      this.#fail(asFailure(error));
    }
    this.busy = false;
  }

  /**
   * Tries a frame from the camera, and rejects if it holds no server. One that does ends the scan
   * even if it fails, so that a wrong password is not sent five times a second.
   */
  async scan(frame: Blob, signal: AbortSignal): Promise<true> {
    const request = { files: [await upload("camera.jpg", frame)] };
    if (signal.aborted) return true;
    const outcome = await addServer(request).catch((error: unknown) => {
      const failure = asFailure(error);
      if (failure.code === "noQrCode" || failure.code === "invalid") throw error;
      return failure;
    });
    if (!signal.aborted) {
      this.restart("scanned");
      this.#request = request;
      if ("code" in outcome) this.#fail(outcome);
      else this.#follow(outcome);
    } else if ("names" in outcome) {
      this.#onadded(outcome.names);
    }
    return true;
  }

  #mistake(): string | null {
    const step = this.question?.type ?? this.source;
    return whyBadPorts(
      step === "type" || step === "needsAddress" ? this.place.port : "",
      step === "type" || step === "needsLogin" ? this.account.enrolmentPort : "",
    );
  }

  async #opening(): Promise<ServerRequest> {
    switch (this.source) {
      case "files":
        return { files: await Promise.all(this.files.map((file) => upload(file.name, file))) };
      case "scan":
      case "scanned":
        return { files: this.#request.files };
      case "paste":
      case "link":
        return { files: [], text: this.text };
      case "type": {
        const account = this.place.protocol === "tcp" ? {} : accountFields(this.account);
        return { files: [], text: connectString(this.place), ...account };
      }
    }
  }

  #answer(question: Question): Partial<ServerRequest> {
    switch (question.type) {
      case "needsKeyPassword":
        return { keyPassword: this.keyPassword };
      case "needsAddress":
        return { text: connectString(this.place) };
      case "needsLogin":
        return accountFields(this.account);
      case "needsTrust":
        return { fingerprint: question.certificate.fingerprint };
    }
  }

  #follow(outcome: Onboarding): void {
    if (outcome.type === "added") this.#onadded(outcome.names);
    else this.question = outcome;
  }

  #fail({ code, message }: Failure): void {
    this.problem = message;
    // The authority stays trusted, so only the account is asked for again.
    if (code === "wrongLogin" && this.question?.type === "needsTrust") {
      this.question = { type: "needsLogin", host: this.question.host };
    }
  }
}
