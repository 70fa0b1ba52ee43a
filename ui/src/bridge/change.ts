// Changes some of the bridge's switches and keeps the rest.

import { send } from "../messages/send";
import type { BridgeChoices } from "../node/api";
import { node } from "../state/node.svelte";

export async function changeBridge(change: Partial<BridgeChoices>): Promise<boolean> {
  const choices = node.status?.bridge.choices;
  return choices !== undefined && send({ type: "setBridge", choices: { ...choices, ...change } });
}
