// What the links achieve between them. Whatever asks "can anybody be reached?" asks here.

import type { PanelId } from "../frame/panel.svelte";
import { meshReach, peersInReach } from "../mesh/state";
import type { Status } from "../node/api";
import { isConnected, radioReach } from "../radio/state";
import { upstreamReach } from "../servers/state";
import { lanReach, type Reach } from "./lan";
import { servingReach } from "./ports";

export type Links = Pick<
  Status,
  "lan" | "mesh" | "upstreams" | "listener" | "gateway" | "radios" | "mode"
>;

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
const RADIOS: Place = { panel: "links", section: "radios", title: "Radios" };
export const SERVERS: Place = { panel: "servers", title: "Servers" };

export function coverageOf(status: Links): Coverage {
  const { lan, mesh, upstreams, listener, gateway } = status;
  const networked = lan.interfaces.some(({ loopback }) => !loopback);
  const { tcp, tls } = listener.choices;
  const serving = gateway.link.urls.length > 0;
  const links: Coverage[] = [
    { reach: meshReach(mesh), panel: "mesh", title: "Mesh" },
    { reach: upstreamReach(upstreams), ...SERVERS },
    { reach: radioReach(status), ...RADIOS },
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
 * A radio does not count its TAK users. They are among the `onOpenLinks` contacts, with the LAN's.
 */
export function countPeers(
  { lan, mesh, listener, radios }: Links,
  heard: string[],
  onOpenLinks = 0,
): number {
  const meshed = new Set(peersInReach(mesh.link).map(({ uid }) => uid));
  const others = heard.filter((uid) => !meshed.has(uid)).length;
  const phones = listener.link.clients.length;
  const open = Math.max(lan.peers, radios.some(isConnected) ? onOpenLinks : 0);
  return Math.max(open, phones, meshed.size + Math.min(open + phones, others));
}
