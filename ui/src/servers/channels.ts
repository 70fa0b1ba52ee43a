// What a server's channels let the operator do.

import type { Channel, UpstreamReport } from "../node/api";

/** Why nobody on a server hears the operator, though it is connected. */
export type Silence = "noChannel" | "receiveOnly";

export const SILENCE_NAMES: Record<Silence, string> = {
  noChannel: "No channel",
  receiveOnly: "Receive only",
};

/** Null for a server that is not connected, and for one whose channels are not known. */
export function silenceOf({ channels, link }: UpstreamReport): Silence | null {
  if (link.state.type !== "connected" || channels.length === 0) return null;
  const active = channels.filter((channel) => channel.active);
  if (active.length === 0) return "noChannel";
  return active.some(({ canSend }) => canSend) ? null : "receiveOnly";
}

/** The gravest of any server. */
export function silenceAmong(upstreams: UpstreamReport[]): Silence | null {
  const found = upstreams.map(silenceOf);
  return found.includes("noChannel") ? "noChannel" : (found.find(Boolean) ?? null);
}

export function rightsOf({ canSend, canReceive }: Channel): string {
  if (canSend) return canReceive ? "Send and receive" : "Send only";
  return canReceive ? "Receive only" : "No rights";
}
