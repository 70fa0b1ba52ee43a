// Bridge statuses for tests.

import { upstream } from "../links/samples";
import { mesh } from "../mesh/samples";
import type { BridgeChoices } from "../node/api";
import type { Bridging } from "./holdups";

/** On and Active, with a keyed mesh and two servers. */
export function bridging(change: Partial<BridgeChoices> = {}): Bridging {
  const filter = { types: [], area: null, rate: 25 };
  const flow = { passed: 0, waiting: 0, blocked: [], standingBy: [] };
  const optIn = {
    toLan: false,
    openToMesh: false,
    openToUpstream: false,
    betweenUpstreams: false,
    upstreamToOpenMesh: false,
  };
  const choices = { enabled: true, standby: true, toUpstream: filter, toMesh: filter, optIn };
  return {
    mode: "active",
    mesh: mesh(),
    key: {
      fingerprint: "1234 5678 9012",
      place: "keychain",
      wiped: false,
      problem: null,
      offer: null,
    },
    upstreams: [upstream("HQ"), upstream("Police")],
    bridge: {
      choices: { ...choices, allow: [], block: [], ...change },
      toUpstream: flow,
      toMesh: flow,
      peers: [],
    },
  };
}
