<!-- What the operator must always know: who they are, what they send, where they are, who is near. -->
<script lang="ts">
  import Users from "@lucide/svelte/icons/users";
  import Wifi from "@lucide/svelte/icons/wifi";
  import WifiOff from "@lucide/svelte/icons/wifi-off";
  import { contactsOnMap } from "../chat/contacts";
  import Swatch from "../controls/Swatch.svelte";
  import DemoMark from "../demo/DemoMark.svelte";
  import { panel } from "../frame/panel.svelte";
  import { countPeers } from "../links/coverage";
  import { lanReach, REACH_NAMES } from "../links/lan";
  import { teamColor } from "../mesh/peers";
  import type { Status } from "../node/api";
  import { isNode } from "../radio/names";
  import Logo from "../theme/Logo.svelte";
  import BarItem from "./BarItem.svelte";
  import MeshItems from "./MeshItems.svelte";
  import ModeSwitch from "./ModeSwitch.svelte";
  import PositionItem from "./PositionItem.svelte";
  import RadioItem from "./RadioItem.svelte";
  import UpstreamItems from "./UpstreamItems.svelte";

  let { status }: { status: Status } = $props();

  const { identity, lan } = $derived(status);
  const live = $derived(contactsOnMap().filter(({ uid, stale }) => !stale && !isNode(uid)));
  const heard = $derived(live.map(({ uid }) => uid));
  const onOpenLinks = $derived(live.filter(({ via }) => via.type === "lan").length);
  const reach = $derived(lanReach(lan));
  const troubled = $derived(reach === "network" && lan.interfaces.some((each) => each.problem));
</script>

<header>
  <h1><Logo size={28} /><span class="visually-hidden">Picket</span></h1>
  {#if status.demo}<DemoMark />{/if}

  <BarItem
    caption="{identity.team} · {identity.role}"
    value={identity.callsign}
    shrinks="last"
    testid="bar-identity"
    onclick={() => panel.show("settings", "identity")}
  >
    <Swatch color={teamColor(status, identity)} />
  </BarItem>

  <ModeSwitch {status} />

  <PositionItem {status} />

  <BarItem
    caption="Peers"
    value={countPeers(status, heard, onOpenLinks).toLocaleString("en")}
    testid="bar-peers"
    onclick={() => panel.show("contacts")}
  >
    <Users size={18} />
  </BarItem>

  <BarItem
    caption="LAN"
    value={troubled ? "Problem" : REACH_NAMES[reach]}
    warning={troubled || (lan.enabled && reach !== "network")}
    minor
    testid="bar-lan"
    onclick={() => panel.show("links")}
  >
    {#if reach === "network"}<Wifi
        size={18}
        color={troubled ? "currentColor" : "var(--ok)"}
      />{:else}<WifiOff size={18} />{/if}
  </BarItem>

  {#if status.radios.length > 0}<RadioItem {status} />{/if}
  <UpstreamItems {status} />
  <MeshItems {status} />
</header>

<style>
  header {
    display: flex;
    align-items: center;
    gap: 2px;
    min-height: calc(var(--target) + var(--space-4));
    padding-right: var(--space-2);
    border-bottom: 1px solid var(--border);
    background: var(--surface);
  }

  @media (max-width: 1100px) {
    header {
      flex-wrap: wrap;
      padding-block: var(--space-1);
    }
  }

  h1 {
    display: flex;
    flex: none;
    justify-content: center;
    width: var(--rail-width);
  }
</style>
