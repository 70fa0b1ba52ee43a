// The side panels, in the order of the rail.

import type { LucideIcon } from "@lucide/svelte";
import ArrowLeftRight from "@lucide/svelte/icons/arrow-left-right";
import Globe from "@lucide/svelte/icons/globe";
import Layers from "@lucide/svelte/icons/layers";
import MessageSquare from "@lucide/svelte/icons/message-square";
import Network from "@lucide/svelte/icons/network";
import Server from "@lucide/svelte/icons/server";
import Settings from "@lucide/svelte/icons/settings";
import Users from "@lucide/svelte/icons/users";
import Waypoints from "@lucide/svelte/icons/waypoints";
import type { Component } from "svelte";
import BridgePanel from "../bridge/BridgePanel.svelte";
import ChatPanel from "../chat/ChatPanel.svelte";
import ContactsPanel from "../contacts/ContactsPanel.svelte";
import GatewayPanel from "../gateway/GatewayPanel.svelte";
import LayersPanel from "../layers/LayersPanel.svelte";
import LinksPanel from "../links/LinksPanel.svelte";
import MeshPanel from "../mesh/MeshPanel.svelte";
import type { Status } from "../node/api";
import ServersPanel from "../servers/ServersPanel.svelte";
import SettingsPanel from "../settings/SettingsPanel.svelte";
import type { PanelId } from "./panel.svelte";

export interface Tab {
  id: PanelId;
  title: string;
  icon: LucideIcon;
  content: Component<{ status: Status }>;
  /** The count on its badge. */
  unread?: (status: Status) => number;
}

export const TABS: Tab[] = [
  { id: "contacts", title: "Contacts", icon: Users, content: ContactsPanel },
  {
    id: "chat",
    title: "Chat",
    icon: MessageSquare,
    content: ChatPanel,
    unread: ({ chat }) => chat.unread,
  },
  { id: "layers", title: "Layers", icon: Layers, content: LayersPanel },
  { id: "mesh", title: "Mesh", icon: Waypoints, content: MeshPanel },
  { id: "servers", title: "Servers", icon: Server, content: ServersPanel },
  { id: "bridge", title: "Bridge", icon: ArrowLeftRight, content: BridgePanel },
  { id: "gateway", title: "Gateway", icon: Globe, content: GatewayPanel },
  { id: "links", title: "Links", icon: Network, content: LinksPanel },
  { id: "settings", title: "Settings", icon: Settings, content: SettingsPanel },
];
