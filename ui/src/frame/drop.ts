// Hands the files that are dropped on the window to whatever reads them.

import { mission } from "../key/mission.svelte";
import { onboarding } from "../servers/add/onboarding.svelte";

const SERVER_FILE = /\.(zip|dpk|p12|pfx|pem|crt|cer|key)$/i;

/** Left to itself, the browser would leave the page for a dropped link or file. */
export function ondragover(event: DragEvent): void {
  const inField = event.target instanceof Element && event.target.matches(":read-write");
  if (!inField || event.dataTransfer?.types.includes("Files")) event.preventDefault();
}

export function ondrop(event: DragEvent): void {
  ondragover(event);
  const files = [...(event.dataTransfer?.files ?? [])];
  if (!files[0]) return;
  const forServer = mission.task === null && files.some(({ name }) => SERVER_FILE.test(name));
  if (onboarding.task || forServer) onboarding.begin(files);
  else void mission.importFile(files[0], { dropped: true });
}
