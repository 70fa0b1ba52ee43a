// What the links achieve between them. Whatever asks "can anybody be reached?" asks here.

import type { PanelId } from "../frame/panel.svelte";
import { meshReach, peersInReach } from "../mesh/state";
import type { Status } from "../node/api";
import { lanReach, type Reach } from "./lan";

type Links = Pick<Status, "lan" | "mesh">;

export interface Coverage {
  /** That of the link which carries furthest. */
  reach: Reach;
  /** Where to look when that is not far enough. */
  panel: Extract<PanelId, "mesh" | "links">;
}

const FURTHEST_FIRST: Reach[] = ["network", "thisComputer", "nowhere"];

export function coverageOf({ lan, mesh }: Links): Coverage {
  const reaches = [lanReach(lan), meshReach(mesh)];
  return {
    reach: FURTHEST_FIRST.find((reach) => reaches.includes(reach)) ?? "off",
    panel: mesh.choices.enabled ? "mesh" : "links",
  };
}

/**
 * The devices on either link. The LAN gives only a number, so one of its devices counts apart
 * from the mesh's only if `heard`, the uids of the live contacts, has somebody else for it to be.
 */
export function countPeers({ lan, mesh }: Links, heard: string[]): number {
  const meshed = new Set(peersInReach(mesh.link).map(({ uid }) => uid));
  const others = heard.filter((uid) => !meshed.has(uid)).length;
  return Math.max(lan.peers, meshed.size + Math.min(lan.peers, others));
}
