// Mesh statuses for tests.

import type { BleStatus, MeshLinkStatus, MeshPeer, MeshStatus } from "../node/api";

/** Its uid is its callsign. It is reached through the first of its links. */
export function peer(callsign: string, hops: number | null, links: string[] = []): MeshPeer {
  return {
    uid: callsign,
    callsign,
    team: "Cyan",
    role: "Medic",
    onboarded: false,
    listening: false,
    relay: true,
    links,
    heard: 0,
    route: hops === null ? null : { hops, via: links[0] ?? callsign, transport: "quic", rttMs: 0 },
  };
}

export function mesh(link: Partial<MeshLinkStatus> = {}, enabled = true): MeshStatus {
  return {
    choices: {
      enabled,
      relay: true,
      maxHops: 3,
      teamFilter: true,
      peers: [],
      ble: false,
      power: "balanced",
    },
    mdns: true,
    link: {
      address: "0.0.0.0:40123",
      problem: null,
      discoveryProblem: null,
      interfaces: ["wlan0 (192.0.2.7)"],
      peers: [],
      nearby: [],
      ble: {
        adapter: null,
        problem: null,
        advertisingProblem: null,
        scanning: false,
        power: "balanced",
        overridden: false,
        links: 0,
      },
      counters: { sent: 0, received: 0, duplicates: 0, refused: 0 },
      lastRefusal: null,
      ...link,
    },
  };
}

/** A mesh on no network, with an adapter in use. */
export function overBluetooth(
  ble: Partial<BleStatus> = {},
  link: Partial<MeshLinkStatus> = {},
): MeshStatus {
  const base = mesh({ interfaces: [], ...link });
  return {
    ...base,
    choices: { ...base.choices, ble: true },
    link: { ...base.link, ble: { ...base.link.ble, adapter: "hci0", ...ble } },
  };
}
