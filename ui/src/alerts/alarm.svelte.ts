// Closes dialogs when an alert arrives, so that they never hide it.

import { untrack } from "svelte";
import { node } from "../state/node.svelte";

/** The uids of the alerts that nobody has acknowledged, newest first. */
export function alarms(): string[] {
  return node.status?.alerts.flatMap(({ uid, acknowledged }) => (acknowledged ? [] : uid)) ?? [];
}

/** Calls `close` whenever another alert sounds. Call it while a component is being set up. */
export function giveWayToAlarms(close: () => void): void {
  let known = untrack(alarms);
  $effect(() => {
    const sounding = alarms();
    if (sounding.some((uid) => !known.includes(uid))) untrack(close);
    known = sounding;
  });
}
