// Changes the operator's choices for a radio, and the radio's own settings.

import { SvelteSet } from "svelte/reactivity";
import { succeeds } from "../messages/send";
import type { RadioChange, RadioChoices, RadioStatus } from "../node/api";
import { changeRadio, setRadio } from "../node/calls";
import { node } from "../state/node.svelte";

export const FIRST_CHOICES: RadioChoices = {
  enabled: true,
  channel: null,
  receiveOnly: false,
  allowPublic: false,
  bridge: false,
  toUpstream: false,
};

const FAILURE_TITLES: Record<RadioChange, string> = {
  stopPosition: "Could not stop the radio from sharing its position",
  transmitterOff: "Could not turn the transmitter off",
  transmitterOn: "Could not turn the transmitter on",
  missionChannel: "Could not set up the mission's channel",
};

/** The addresses of the radios whose settings are being changed. That can take 20 seconds. */
export const changing = new SvelteSet<string>();

export function addRadio(connect: string, choices = FIRST_CHOICES): Promise<boolean> {
  return succeeds("Could not add the radio", setRadio(connect, choices));
}

export function removeRadio({ connect }: RadioStatus): Promise<boolean> {
  return succeeds("Could not remove the radio", setRadio(connect, null));
}

export function choose(entry: RadioStatus, changes: Partial<RadioChoices>): Promise<boolean> {
  const choices = { ...entry.choices, ...changes };
  return succeeds("Could not save your choice for the radio", setRadio(entry.connect, choices));
}

/** True once the radio's settings have been read back and show the change. */
export async function reconfigure({ connect }: RadioStatus, change: RadioChange): Promise<boolean> {
  if (changing.has(connect)) return false;
  changing.add(connect);
  const isDone = await succeeds(FAILURE_TITLES[change], changeRadio(connect, change));
  changing.delete(connect);
  return isDone;
}

/** With no channel chosen, the node uses the mission's. */
export async function setUpMissionChannel(entry: RadioStatus): Promise<void> {
  if (!(await reconfigure(entry, "missionChannel"))) return;
  const latest = node.status?.radios.find(({ connect }) => connect === entry.connect);
  if (latest) await choose(latest, { channel: null, allowPublic: false });
}
