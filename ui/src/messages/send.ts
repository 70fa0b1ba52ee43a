// Sends commands to the node, so that none can fail unseen.

import type {
  AccessCommand,
  Command as AnyCommand,
  GatewayChoices,
  ListenerChoices,
  MeshChoices,
  Mode,
} from "../node/api";
import { changeAccess, changeSettings, execute } from "../node/calls";
import { asFailure } from "../node/client";
import { failures } from "./failures.svelte";

/** The settings of links go through `sendSettings` instead. */
type Command = Exclude<AnyCommand, { type: "setLan" | "setMesh" | "setListener" | "setGateway" }>;

/** What the page changes in each section of the settings file. */
interface LinkSettings {
  lan: { enabled: boolean; interfaces: string[] };
  mesh: MeshChoices;
  tak_listener: ListenerChoices;
  gateway: GatewayChoices;
}

const FAILURE_TITLES: Record<Command["type"], string> = {
  setIdentity: "Could not save your callsign, team and role",
  setPosition: "Could not change your position",
  setGps: "Could not change where your position comes from",
  setMode: "Could not switch between Listen and Active",
  setBridge: "Could not change the bridge",
  dismissServerLink: "Could not put the server's link away",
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

const SETTINGS_TITLES: Record<keyof LinkSettings, string> = {
  lan: "Could not change the LAN link",
  mesh: "Could not change the mesh",
  tak_listener: "Could not change how phones join",
  gateway: "Could not change the gateway",
};

const ACCESS_TITLES: Record<AccessCommand["type"], string> = {
  setUpstream: "Could not turn the connection on or off",
  removeUpstream: "Could not remove the connection",
  revokeDevice: "Could not revoke the package",
  addGateway: "Could not add the gateway",
  newToken: "Could not make a token",
  revokeToken: "Could not revoke the token",
  retry: "Could not read the keys",
};

/** Null if it failed; otherwise what it made, if anything. */
type Outcome = { made: string | null } | null;

/** Sends one command. What it makes is a key. */
export function attempt(command: Command): Promise<Outcome> {
  return watched(FAILURE_TITLES[command.type], execute(command));
}

/** Changes whom this node connects to, or lets in. What it makes is a token. */
export function sendAccess(command: AccessCommand): Promise<Outcome> {
  return watched(ACCESS_TITLES[command.type], changeAccess(command));
}

/** Changes one link's settings. True if that succeeded. */
export async function sendSettings<Section extends keyof LinkSettings>(
  section: Section,
  values: LinkSettings[Section],
): Promise<boolean> {
  return (await watched(SETTINGS_TITLES[section], changeSettings({ [section]: values }))) !== null;
}

/** Waits for any other call. True if it succeeded; otherwise its failure is shown under `title`. */
export async function succeeds(title: string, call: Promise<unknown>): Promise<boolean> {
  return (
    (await watched(
      title,
      call.then(() => null),
    )) !== null
  );
}

async function watched(title: string, call: Promise<string | null>): Promise<Outcome> {
  try {
    const made = await call;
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
