// What keeps a bridge that is on from carrying everything.

import type { Condition } from "../controls/condition";
import { meshState } from "../mesh/state";
import type { Status } from "../node/api";
import { silenceAmong } from "../servers/channels";
import { upstreamReach } from "../servers/state";

export type Bridging = Pick<Status, "bridge" | "mesh" | "key" | "mode" | "upstreams">;

export type Holdup =
  "noUpstream" | "disconnected" | "noChannel" | "meshOff" | "meshDown" | "noKey" | "listen";

const BAR_NAMES: Record<Holdup, string> = {
  noUpstream: "No server",
  disconnected: "Waiting",
  noChannel: "Waiting",
  meshOff: "No mesh",
  meshDown: "No mesh",
  noKey: "No key",
  listen: "One way",
};

/** The gravest first. */
export function holdupsOf(status: Bridging): Holdup[] {
  const [reach, mesh] = [upstreamReach(status.upstreams), meshState(status)];
  const isSilent = silenceAmong(status.upstreams) !== null;
  const found: [Holdup, boolean][] = [
    ["noUpstream", reach === "off"],
    ["meshOff", mesh === "off"],
    ["meshDown", mesh === "down"],
    ["noKey", mesh === "open"],
    ["disconnected", reach === "nowhere" && !isSilent],
    ["noChannel", reach === "nowhere" && isSilent],
    ["listen", status.mode === "listen"],
  ];
  return found.flatMap(([holdup, holds]) => (holds ? holdup : []));
}

/** Short enough for the bar. Listen is the operator's own choice, so it is no warning. */
export function bridgeSummary(status: Bridging): Condition {
  if (!status.bridge.choices.enabled) return { tone: "idle", text: "Off" };
  const [holdup] = holdupsOf(status);
  if (holdup) return { tone: holdup === "listen" ? "pending" : "bad", text: BAR_NAMES[holdup] };
  return { tone: "good", text: "On" };
}
