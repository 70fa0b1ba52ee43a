// What the links achieve between them. Whatever asks "can anybody be reached?" asks here.

import type { PanelId } from "../frame/panel.svelte";
import { meshReach, peersInReach } from "../mesh/state";
import type { Status } from "../node/api";
import { upstreamReach } from "../servers/state";
import { lanReach, type Reach } from "./lan";
import { servingReach } from "./ports";

export type Links = Pick<Status, "lan" | "mesh" | "upstreams" | "listener" | "gateway">;

/** Where a link is looked after. */
interface Place {
  panel: Extract<PanelId, "mesh" | "servers" | "links" | "gateway">;
  section?: string;
  title: string;
}

/** The reach of the link which carries furthest, and where to look when that is not far enough. */
export interface Coverage extends Place {
  reach: Reach;
}

const FURTHEST_FIRST: Reach[] = ["network", "thisComputer", "nowhere"];
const LINKS: Place = { panel: "links", title: "Links" };
export const SERVERS: Place = { panel: "servers", title: "Servers" };

export function coverageOf({ lan, mesh, upstreams, listener, gateway }: Links): Coverage {
  const networked = lan.interfaces.some(({ loopback }) => !loopback);
  const { tcp, tls } = listener.choices;
  const serving = gateway.link.urls.length > 0;
  const links: Coverage[] = [
    { reach: meshReach(mesh), panel: "mesh", title: "Mesh" },
    { reach: upstreamReach(upstreams), ...SERVERS },
    { reach: lanReach(lan), ...LINKS },
    {
      reach: servingReach(
        (tcp ?? tls) !== null,
        [listener.link.tcp, listener.link.tls],
        networked,
        listener.link.clients.length,
      ),
      ...LINKS,
      section: "phones",
    },
    {
      reach: servingReach(
        gateway.choices.enabled,
        serving ? [gateway.choices.http] : [],
        networked,
        gateway.link.clients.length,
      ),
      panel: "gateway",
      title: "Gateway",
    },
  ];
  return {
    ...(links.find(({ reach }) => reach !== "off") ?? LINKS),
    reach: FURTHEST_FIRST.find((far) => links.some(({ reach }) => reach === far)) ?? "off",
  };
}

/**
 * The devices on the mesh, the LAN and the listener. The last two give no uids, so one of theirs
 * counts apart only if `heard`, the uids of the live contacts, has somebody else for it to be.
 */
export function countPeers({ lan, mesh, listener }: Links, heard: string[]): number {
  const meshed = new Set(peersInReach(mesh.link).map(({ uid }) => uid));
  const others = heard.filter((uid) => !meshed.has(uid)).length;
  const phones = listener.link.clients.length;
  return Math.max(lan.peers, phones, meshed.size + Math.min(lan.peers + phones, others));
}
