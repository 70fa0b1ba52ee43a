// Puts Bluetooth's status and its power modes into words.

import type { Condition } from "../controls/condition";
import { sentence } from "../messages/sentence";
import type { BleStatus, MeshLinkStatus, MeshStatus, Power } from "../node/api";

export const POWERS: Record<Power, { name: string; effect: string }> = {
  full: {
    name: "Full",
    effect: "Always looks for others. It finds them soonest, and uses the most battery.",
  },
  balanced: {
    name: "Balanced",
    effect: "Looks for 30 s in every 90, so a newcomer may wait a minute.",
  },
  low: {
    name: "Low Power",
    effect: "Never looks, and waits to be found. Two in Low Power never find each other.",
  },
};

export function hasBluetooth({ ble }: MeshLinkStatus): boolean {
  return ble.adapter !== null;
}

/** Bluetooth is all that the mesh has. */
export function isBluetoothOnly(link: MeshLinkStatus): boolean {
  return hasBluetooth(link) && link.interfaces.length === 0;
}

/** Null while it is turned off. */
export function bluetoothCondition({ choices, link }: MeshStatus): Condition | null {
  const { problem, links } = link.ble;
  if (!choices.ble) return null;
  if (link.address === null) return { tone: "idle", text: "It starts with the mesh." };
  if (problem !== null) return { tone: "bad", text: sentence(problem) };
  if (!hasBluetooth(link)) return { tone: "pending", text: "Starting…" };
  const count = links === 0 ? "No links yet" : links === 1 ? "1 link" : `${links} links`;
  return { tone: links > 0 ? "good" : "pending", text: `${count} · ${activity(link.ble)}` };
}

function activity({ scanning, power }: BleStatus): string {
  if (scanning) return "Scanning";
  return power === "low" ? "Waiting to be found" : "Resting between scans";
}
