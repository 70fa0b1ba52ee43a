// What the LAN link's status means for the operator.

import { capitalised } from "../messages/sentence";
import type { LanStatus } from "../node/api";
import { HOST_COMPUTER } from "../node/platform";

/** How far a link carries. */
export type Reach = "off" | "nowhere" | "thisComputer" | "network";

export const REACH_NAMES: Record<Reach, string> = {
  off: "Off",
  nowhere: "No network",
  thisComputer: `${capitalised(HOST_COMPUTER)} only`,
  network: "On",
};

export function lanReach({ enabled, interfaces }: LanStatus): Reach {
  if (!enabled) return "off";
  const inUse = interfaces.filter(({ endpoint }) => endpoint !== null);
  if (inUse.length === 0) return "nowhere";
  return inUse.every(({ loopback }) => loopback) ? "thisComputer" : "network";
}

/** Each interface once, however many addresses it has; then those chosen but not up. */
export function interfaceNames({ interfaces, chosen }: LanStatus): string[] {
  return [...new Set([...interfaces.map(({ name }) => name), ...chosen])];
}

export function chosenNames(lan: LanStatus): string[] {
  return lan.chosen.length > 0 ? lan.chosen : interfaceNames(lan);
}

/** The choice with one interface added or taken out. Null if none is left: that would mean all. */
export function toggleInterface(lan: LanStatus, name: string): string[] | null {
  const chosen = chosenNames(lan);
  const next = chosen.includes(name) ? chosen.filter((other) => other !== name) : [...chosen, name];
  return next.length > 0 ? next : null;
}
