// What the mesh's status means for the operator.

import type { Reach } from "../links/lan";
import type { InterfaceStatus, MeshLinkStatus, MeshPeer, MeshStatus, Status } from "../node/api";
import { hasBluetooth } from "./bluetooth";

/** `down` is on but unable to run; `open` runs with no key. */
export type MeshState = "off" | "down" | "open" | "keyed";

export function meshState({ mesh, key }: Pick<Status, "mesh" | "key">): MeshState {
  if (!mesh.choices.enabled) return "off";
  if (key.wiped || key.problem !== null || mesh.link.problem !== null) return "down";
  return key.fingerprint === null ? "open" : "keyed";
}

/** The peers that there is a way to. */
export function peersInReach({ peers }: MeshLinkStatus): MeshPeer[] {
  return peers.filter(({ route }) => route !== null);
}

export function meshReach({ choices, link }: MeshStatus): Reach {
  if (!choices.enabled) return "off";
  if (link.address === null) return "nowhere";
  if (hasBluetooth(link)) return "network";
  return link.interfaces.length + peersInReach(link).length > 0 ? "network" : "thisComputer";
}

/** What others can type to reach this device: each interface's address, with the mesh's port. */
export function ownAddresses(
  { address }: MeshLinkStatus,
  interfaces: Pick<InterfaceStatus, "address" | "loopback">[],
): string[] {
  if (address === null) return [];
  const colon = address.lastIndexOf(":");
  if (!["0.0.0.0", "[::]"].includes(address.slice(0, colon))) return [address];
  return interfaces.flatMap((it) => (it.loopback ? [] : it.address + address.slice(colon)));
}
