// Statuses of the links other than the mesh, for tests.

import { mesh } from "../mesh/samples";
import type { ListenerClient, UpstreamReport, UpstreamState } from "../node/api";
import type { Links } from "./coverage";

export const ALL_OFF: Links = {
  lan: {
    enabled: false,
    chosen: [],
    interfaces: [],
    peers: 0,
    protobuf: true,
    received: 0,
    sent: 0,
    refused: 0,
    lastRefusal: null,
  },
  mesh: mesh({}, false),
  upstreams: [],
  radios: [],
  mode: "active",
  listener: {
    choices: { tcp: null, tls: null },
    link: { tcp: null, tls: null, problem: null, hosts: [], clients: [], lastRefusal: null },
    devices: [],
    problem: null,
  },
  gateway: {
    choices: { enabled: false, http: "127.0.0.1:8480", udp: null, multicast: false },
    link: {
      urls: [],
      udp: null,
      multicast: false,
      exposed: false,
      problem: null,
      counters: {
        accepted: 0,
        duplicates: 0,
        ignored: 0,
        invalid: 0,
        unauthorized: 0,
        limited: 0,
        dropped: 0,
        entities: 0,
      },
      clients: [],
    },
    tokens: [],
    firebaseProject: null,
    problem: null,
  },
};

export const PHONE: ListenerClient = {
  address: "192.0.2.9:50000",
  device: "Medic",
  callsign: "KITE",
  vouched: true,
  protobuf: true,
  sent: 2,
  received: 1,
  refused: 0,
};

/** Its key is its name in lower case. */
export function upstream(
  name: string,
  state: UpstreamState = { type: "connected", since: 0 },
  error: string | null = null,
): UpstreamReport {
  const lastError = error === null ? null : { message: error, time: 0 };
  return {
    key: name.toLowerCase(),
    kind: "server",
    name,
    address: "192.0.2.1:8089:ssl",
    enabled: state.type !== "off",
    encrypted: true,
    problem: null,
    certificate: null,
    channels: [],
    channelsProblem: null,
    warnings: [],
    link: { state, protocol: null, sent: 0, received: 0, refused: 0, devices: 0, lastError },
  };
}
