// Whether a server is being added, and what came of the last one.

import { panel } from "../../frame/panel.svelte";
import { failures } from "../../messages/failures.svelte";
import { Task } from "./task.svelte";

class Onboarding {
  /** It holds passwords, so it lasts only as long as its dialog. */
  task: Task | null = $state.raw(null);
  /** The names of the servers that have just been added. */
  added: string[] | null = $state.raw(null);

  /** Files wait for the operator's word, because a drop may have been meant for another window. */
  begin(files: File[] = []): Task {
    const task: Task = this.task ?? new Task((names) => this.#finish(task, names));
    this.task = task;
    if (files.length > 0) task.take(files);
    return task;
  }

  /** Asks about a link that opened Picket. */
  offer(link: string): void {
    const task = this.begin();
    task.restart("link");
    task.text = link;
  }

  /** An alert may close the dialog before the answer comes, which must then be told elsewhere. */
  async submit(task: Task): Promise<void> {
    const before = this.added;
    await task.submit();
    if (task === this.task || (this.added && this.added !== before)) return;
    failures.report("The server was not added", task.problem ?? "it needs an answer; add it again");
  }

  close(): void {
    this.task = null;
  }

  /** The node cannot be called back, so this may come after the operator has cancelled. */
  #finish(task: Task, names: string[]): void {
    this.added = names;
    if (task !== this.task) return;
    this.close();
    void panel.show("servers");
  }
}

export const onboarding = new Onboarding();
