// What the operator is doing with the mission key. The key itself is never kept here.

import { changeMesh } from "../mesh/change";
import { failures } from "../messages/failures.svelte";
import type { KeyCommand, KeyStatus, Offer } from "../node/api";
import { key, offerKey } from "../node/calls";
import { asFailure } from "../node/client";
import { node } from "../state/node.svelte";
import { effectOf, needsAnswer } from "./offer";

export type Task = "scan" | "paste" | "show" | "wipe" | "allowOpen";

/** The node reads no more than this, so a larger file is not even loaded. */
const LARGEST_FILE_BYTES = 32 * 1024 * 1024;

const FAILURE_TITLES: Record<KeyCommand["type"], string> = {
  generate: "Could not make a key",
  import: "Could not import the key",
  accept: "Could not store the key",
  decline: "Could not turn the key down",
  wipe: "Could not wipe the key",
  allowOpen: "Could not open the mesh",
  retry: "Could not read the key",
};

class Mission {
  /** The dialog that is open. */
  task: Task | null = $state(null);
  /** Why that task's latest step failed. */
  problem: string | null = $state(null);
  /** What has just become of an offer. */
  news: { title: string; text: string } | null = $state.raw(null);
  /** The fingerprint of an offer that the operator brought, and has yet to say yes or no to. */
  unanswered: string | null = $state(null);
  /** The key on offer was dropped. That always asks: it may have been meant for another window. */
  dropped: boolean = $state(false);

  begin(task: Task | null): void {
    this.task = task;
    this.problem = null;
  }

  /** Null if it failed, which the operator is told. */
  async command(command: KeyCommand): Promise<KeyStatus | null> {
    try {
      const status = await key(command);
      failures.dismiss(FAILURE_TITLES[command.type]);
      return status;
    } catch (error) {
      this.#fail(command.type, asFailure(error).message);
      return null;
    }
  }

  async make(): Promise<void> {
    await this.consider(await this.command({ type: "generate" }));
  }

  async importText(text: string): Promise<boolean> {
    const status = await this.command({ type: "import", text });
    await this.consider(status);
    return status !== null;
  }

  async importFile(file: Blob): Promise<void> {
    if (file.size > LARGEST_FILE_BYTES) {
      return this.#fail("import", "this file is too large; choose an image of the QR code");
    }
    try {
      await this.consider(await offerKey(await file.arrayBuffer()));
    } catch (error) {
      this.#fail("import", asFailure(error).message);
    }
  }

  /** Settles the offer that the operator has just brought, unless it needs their answer. */
  async consider(status: KeyStatus | null): Promise<void> {
    if (!status?.offer || !node.status) return;
    const { offer } = status;
    this.begin(null);
    failures.dismiss(FAILURE_TITLES.import);
    const ask = needsAnswer(offer, { ...node.status, key: status });
    this.unanswered = ask ? offer.fingerprint : null;
    if (ask) return;
    if (effectOf(offer, status) === "first") return this.accept(offer);
    this.news = { title: "You already have this key", text: `${offer.fingerprint} stays in use.` };
    await this.decline();
  }

  /**
   * Drops an offer whose task ended while it was being read. One that needs an answer stays, since
   * its own question may be what ended the task.
   */
  async abandon(status: KeyStatus | null): Promise<void> {
    if (!status?.offer || !node.status) return;
    if (!needsAnswer(status.offer, { ...node.status, key: status })) await this.decline();
  }

  async accept({ fingerprint, source }: Offer): Promise<void> {
    if (!(await this.command({ type: "accept", fingerprint }))) return this.decline();
    [this.unanswered, this.dropped] = [null, false];
    const title = `Mission key ${fingerprint} is set`;
    if (node.status?.firstRun) {
      this.news = { title, text: "Nothing is turned on until you press Start." };
    } else if (node.status?.mesh.choices.enabled) {
      const text =
        source === "generated"
          ? "Press Show key, and let your team scan it."
          : "Devices nearby with the same key now link with yours.";
      this.news = { title, text };
    } else if (await changeMesh({ enabled: true })) {
      this.news = { title, text: "The mesh is now on, and links with devices that have this key." };
    }
  }

  async decline(): Promise<void> {
    await this.command({ type: "decline" });
    [this.unanswered, this.dropped] = [null, false];
  }

  #fail(step: KeyCommand["type"], cause: string): void {
    // A dialog covers the place where failures are shown.
    if (this.task) this.problem = cause;
    else failures.report(FAILURE_TITLES[step], cause);
  }
}

export const mission = new Mission();
