// A receiver as it is typed.

import type { Receiver } from "../node/api";

export type Source = Receiver["type"] | "hand";

/** What is typed for each source, so that looking at another loses nothing. */
export interface Draft {
  gpsd: string;
  udp: string;
  device: string;
  baud: string;
}

const USUAL: Draft = { gpsd: "127.0.0.1:2947", udp: "127.0.0.1:10110", device: "", baud: "4800" };

export function draftOf(receiver: Receiver | null): Draft {
  if (receiver === null) return { ...USUAL };
  if (receiver.type !== "serial") return { ...USUAL, [receiver.type]: receiver.address };
  return { ...USUAL, device: receiver.device, baud: String(receiver.baud) };
}

export function receiverOf(source: Source, draft: Draft): Receiver | null {
  if (source === "hand") return null;
  if (source !== "serial") return { type: source, address: draft[source].trim() };
  return { type: source, device: draft.device.trim(), baud: Number(draft.baud) };
}

export function isSame(one: Receiver | null, other: Receiver | null): boolean {
  const written = (receiver: Receiver | null): string =>
    JSON.stringify([receiver?.type, draftOf(receiver)]);
  return written(one) === written(other);
}
