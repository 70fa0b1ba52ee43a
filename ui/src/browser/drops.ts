// Takes the files that are dropped on the page or picked in a browser, as the window's shell does.

import type { Dropping } from "../node/api";
import { importFiles } from "./upload";

export class BrowserDrops {
  readonly #tell: (news: Dropping) => void;
  readonly #picker = document.createElement("input");

  constructor(tell: (news: Dropping) => void) {
    this.#tell = tell;
    Object.assign(this.#picker, { type: "file", multiple: true, hidden: true });
    this.#picker.dataset.testid = "import-file";
    this.#picker.onchange = () => {
      void this.#import(this.#picker.files);
      // Otherwise choosing the same file again would be no change.
      this.#picker.value = "";
    };
    document.body.append(this.#picker);

    addEventListener("dragover", ({ dataTransfer }) => {
      if (dataTransfer?.types.includes("Files")) tell({ type: "over" });
    });
    addEventListener("dragleave", ({ relatedTarget }) => {
      if (relatedTarget === null) tell({ type: "left" });
    });
    addEventListener("drop", ({ dataTransfer }) => {
      tell({ type: "left" });
      void this.#import(dataTransfer?.files);
    });
  }

  pick(): void {
    this.#picker.click();
  }

  async #import(chosen: FileList | null | undefined): Promise<void> {
    const files = [...(chosen ?? [])];
    if (files.length === 0) return;
    this.#tell({ type: "reading" });
    this.#tell({ type: "done", reports: await importFiles(files) });
  }
}
