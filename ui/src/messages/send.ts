// Sends commands to the node, so that none can fail unseen.

import type { Command, Mode } from "../node/api";
import { asFailure, execute } from "../node/client";
import { failures } from "./failures.svelte";

const FAILURE_TITLES: Record<Command["type"], string> = {
  setIdentity: "Could not save your callsign, team and role",
  setPosition: "Could not change your position",
  setMode: "Could not switch between Listen and Active",
  setLan: "Could not change the LAN link",
  setMesh: "Could not change the mesh",
  setDisplay: "Could not change the display",
  sendChat: "Could not send the message",
  markRead: "Could not mark the messages as read",
  createGroup: "Could not make the group",
  raiseEmergency: "Could not raise your alert",
  cancelEmergency: "Could not cancel your alert",
  acknowledgeAlert: "Could not silence the alert",
  dismissAlert: "Could not dismiss the alert",
  putMark: "Could not save it to the map",
  delete: "Could not remove it from the map",
  undoDelete: "Could not bring it back",
  dismissNotice: "Could not dismiss the notice",
};

/** Sends one command. Null if it failed; otherwise the key of what it made, if anything. */
export async function attempt(command: Command): Promise<{ made: string | null } | null> {
  const title = FAILURE_TITLES[command.type];
  try {
    const made = await execute(command);
    failures.dismiss(title);
    return { made };
  } catch (error) {
    failures.report(title, asFailure(error).message);
    return null;
  }
}

/** Sends the commands in order and stops at the first to fail. True if all succeeded. */
export async function send(...commands: Command[]): Promise<boolean> {
  for (const command of commands) {
    if (!(await attempt(command))) return false;
  }
  return true;
}

/** True if the node is now Active, which it also is when it only failed to save that. */
export async function goActive(): Promise<boolean> {
  try {
    await execute({ type: "setMode", mode: "active" });
    return true;
  } catch (error) {
    const { code, message } = asFailure(error);
    const unsaved = code === "settings";
    failures.report(
      unsaved ? "You are Active, but that is not saved" : FAILURE_TITLES.setMode,
      message,
    );
    return unsaved;
  }
}

/** Sends a command that Listen forbids, going Active first if `mode` is Listen. */
export async function sendAsActive(command: Command, mode: Mode): Promise<boolean> {
  return (mode === "active" || (await goActive())) && send(command);
}
