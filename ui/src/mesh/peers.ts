// Orders peers, and puts them and the way to them into words.

import type { MeshPeer, Status, Transport } from "../node/api";

const TRANSPORT_NAMES: Record<Transport, string> = { quic: "QUIC", ble: "Bluetooth" };

/** More names than this in one sentence are counted instead. */
const MOST_NAMED = 3;

const byName = new Intl.Collator("en", { numeric: true });
const list = new Intl.ListFormat("en-GB");

export function nearestFirst(peers: MeshPeer[]): MeshPeer[] {
  const hops = ({ route }: MeshPeer): number => route?.hops ?? Number.MAX_SAFE_INTEGER;
  return [...peers].sort((a, b) => hops(a) - hops(b) || byName.compare(a.callsign, b.callsign));
}

export function hopsName(hops: number): string {
  return hops === 1 ? "1 hop" : `${hops} hops`;
}

/** Such as "QUIC · 4 ms · 2 hops via KESTREL". The callsign is last, where it can be cut short. */
export function routeName({ route }: MeshPeer, peers: MeshPeer[]): string {
  if (!route) return "Out of reach";
  const via = route.hops > 1 && peers.find(({ uid }) => uid === route.via)?.callsign;
  const way = hopsName(route.hops) + (via ? ` via ${via}` : "");
  return `${TRANSPORT_NAMES[route.transport]} · ${route.rttMs || "<1"} ms · ${way}`;
}

/** Such as "A, B, C and 2 more". */
export function listed(names: string[]): string {
  const rest = names.length - MOST_NAMED;
  return list.format(rest > 0 ? [...names.slice(0, MOST_NAMED), `${rest} more`] : names);
}

/** Such as "KESTREL is" or "KESTREL and LYNX are". */
export function whoIs(peers: MeshPeer[]): string {
  return `${listed(peers.map(({ callsign }) => callsign))} ${peers.length === 1 ? "is" : "are"}`;
}

export function teamColor({ choices }: Status, { team }: { team: string }): string | undefined {
  return choices.teams.find(({ name }) => name === team)?.color;
}
