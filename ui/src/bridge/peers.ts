// Whether each mesh device is bridged, in words, and the operator's rulings on them.

import type { Condition } from "../controls/condition";
import { meshState } from "../mesh/state";
import type { BridgeChoices, BridgePeer, Verdict } from "../node/api";
import type { Bridging } from "./holdups";

export type Ruling = "auto" | "allow" | "block";
type Lists = Pick<BridgeChoices, "allow" | "block">;

const VERDICTS: Record<Verdict, [Condition["tone"], string, string]> = {
  proven: ["good", "Bridged", "its certificate is from the server's authority"],
  claimed: ["good", "Bridged", "it says that it is onboarded, which cannot be checked here"],
  allowed: ["good", "Bridged", "you allowed it"],
  connected: ["good", "Only alerts bridged", "it has a connection of its own"],
  blocked: ["idle", "Not bridged", "you blocked it"],
  guest: ["idle", "Not bridged", "it is a guest, with no certificate from a server"],
  unproven: ["bad", "Not bridged", "it says that it is onboarded, but cannot prove it"],
  otherAuthority: ["idle", "Not bridged", "its certificate is from another authority"],
  outOfDate: ["bad", "Not bridged", "its certificate has expired, or is not valid yet"],
};

/** One for each upstream, unless the same holds for all of them. */
export function conditionsOf({ verdicts }: BridgePeer, status: Bridging): Condition[] {
  const { enabled, optIn } = status.bridge.choices;
  const held = (why: string): Condition[] => [{ tone: "idle", text: `Not bridged: ${why}.` }];
  const open = meshState(status) === "open";
  if (verdicts.length === 0) return held("no server is turned on");
  if (open && optIn.openToUpstream) {
    return [{ tone: "bad", text: "Sent upstream unchecked, as an open source, even if blocked." }];
  }
  if (!enabled) return held("the bridge is off");
  if (open) return held("the mesh has no mission key");
  if (status.mode === "listen") return held("you are in Listen");
  const alike = new Set(verdicts.map(({ verdict }) => verdict)).size === 1;
  return verdicts.slice(0, alike ? 1 : undefined).map(({ upstream, verdict }) => {
    const [tone, what, why] = VERDICTS[verdict];
    const name = status.upstreams.find(({ key }) => key === upstream)?.name ?? upstream;
    return { tone, text: `${what}${alike ? "" : ` to ${name}`}: ${why}.` };
  });
}

export function rulingOn(uid: string, { allow, block }: Lists): Ruling {
  return block.includes(uid) ? "block" : allow.includes(uid) ? "allow" : "auto";
}

export function withRuling(uid: string, ruling: Ruling, lists: Lists): Lists {
  const list = (name: keyof Lists): string[] => [
    ...lists[name].filter((other) => other !== uid),
    ...(ruling === name ? [uid] : []),
  ];
  return { allow: list("allow"), block: list("block") };
}

/** The uids that are ruled on, but are not on the mesh now. */
export function absentees({ allow, block }: Lists, peers: BridgePeer[]): string[] {
  return [...new Set([...allow, ...block])].filter((uid) =>
    peers.every((peer) => peer.uid !== uid),
  );
}
