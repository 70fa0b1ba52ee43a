// Follows the files that are dropped, picked or opened, and hands each outcome to its place.

import { BrowserDrops } from "../browser/drops";
import { isCovered } from "../controls/modal";
import { mission } from "../key/mission.svelte";
import { failures } from "../messages/failures.svelte";
import type { Dropping, ImportOutcome, ImportReport } from "../node/api";
import { fileOf } from "../node/base64";
import { asFailure, nextDrop, pickImport } from "../node/client";
import { IN_BROWSER } from "../node/platform";
import { onboarding } from "../servers/add/onboarding.svelte";

/** A report for the map. Keys and servers have dialogs of their own. */
export interface Report extends ImportReport {
  outcome: Extract<ImportOutcome, { type: "added" | "failed" }>;
}

class Imports {
  /** Files are being held over the window. */
  over: boolean = $state(false);
  /** How many sets of files are being read. */
  reading: number = $state(0);
  /** Newest first, until they are dismissed. */
  reports: Report[] = $state.raw([]);

  #browser: BrowserDrops | null = null;

  async run(): Promise<void> {
    if (IN_BROWSER) {
      this.#browser = new BrowserDrops((news) => this.#take(news));
      return;
    }
    try {
      for (let news = await nextDrop(); news; news = await nextDrop()) this.#take(news);
    } catch (error) {
      const cause = `${asFailure(error).message}; start Picket again`;
      failures.report("Files can no longer be imported", cause);
    }
  }

  async pick(): Promise<void> {
    if (this.#browser) return this.#browser.pick();
    await pickImport().catch((error: unknown) =>
      failures.report("Could not open the file chooser", asFailure(error).message),
    );
  }

  #take(news: Dropping): void {
    this.over = news.type === "over";
    if (news.type === "reading") this.reading += 1;
    if (news.type !== "done") return;
    this.reading = Math.max(0, this.reading - 1);
    const reports = news.reports.flatMap((report) => this.#route(report));
    // Failures first, where a long list cannot bury them.
    const failed = reports.filter(({ outcome }) => outcome.type === "failed");
    const added = reports.filter(({ outcome }) => outcome.type === "added");
    this.reports = [...failed, ...added, ...this.reports];
  }

  #route({ file, outcome }: ImportReport): Report[] {
    if (outcome.type === "server") {
      mission.begin(null);
      onboarding.begin(outcome.files.map(fileOf));
    } else if (outcome.type === "key") {
      mission.dropped = true;
    } else if (outcome.type === "failed" && onboarding.task && isCovered()) {
      // A dialog covers the place where reports are shown.
      onboarding.task.problem = `could not read ${file}: ${outcome.why}`;
    } else if (outcome.type === "failed" && mission.task === "paste") {
      mission.problem = `could not read ${file}: ${outcome.why}`;
    } else {
      return [{ file, outcome }];
    }
    return [];
  }
}

export const imports = new Imports();
