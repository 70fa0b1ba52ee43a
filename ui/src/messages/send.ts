// Sends commands to the node, so that none can fail unseen.

import type { Command } from "../node/api";
import { asFailure, execute } from "../node/client";
import { failures } from "./failures.svelte";

const FAILURE_TITLES: Record<Command["type"], string> = {
  setIdentity: "Could not save your callsign, team and role",
  setPosition: "Could not change your position",
  setMode: "Could not switch between Listen and Active",
  setLan: "Could not change the LAN link",
  setDisplay: "Could not change the display",
  forget: "Could not remove it from the map",
  dismissNotice: "Could not dismiss the notice",
};

/** Sends the commands in order and stops at the first to fail. True if all succeeded. */
export async function send(...commands: Command[]): Promise<boolean> {
  for (const command of commands) {
    const title = FAILURE_TITLES[command.type];
    try {
      await execute(command);
      failures.dismiss(title);
    } catch (error) {
      failures.report(title, asFailure(error).message);
      return false;
    }
  }
  return true;
}
