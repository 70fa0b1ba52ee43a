// Takes the code of the link that opened the page, and of any later link in the same tab.

import { consoleSession } from "../node/console/session";
import { node } from "../state/node.svelte";

export function followLinks(): void {
  consoleSession.takeCode();
  addEventListener("hashchange", () => {
    if (!consoleSession.takeCode()) return;
    if (node.failure) void node.run();
    // If this fails, the page goes on with its old token.
    else consoleSession.signIn().catch(() => {});
  });
}
