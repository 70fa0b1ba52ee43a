<!-- Why the picture is empty, and what to do about it. -->
<script lang="ts">
  import Radar from "@lucide/svelte/icons/radar";
  import WifiOff from "@lucide/svelte/icons/wifi-off";
  import Button from "../controls/Button.svelte";
  import EmptyState from "../controls/EmptyState.svelte";
  import { panel } from "../frame/panel.svelte";
  import { coverageOf } from "../links/coverage";
  import { meshState, peersInReach } from "../mesh/state";
  import { send } from "../messages/send";
  import type { Status } from "../node/api";

  let { status }: { status: Status } = $props();

  const coverage = $derived(coverageOf(status));
</script>

{#snippet checkLinks()}
  <Button data-testid="empty-check" onclick={() => panel.show(coverage.panel)}>
    {coverage.panel === "mesh" ? "Why can't I see them?" : "Check the links"}
  </Button>
{/snippet}

{#if coverage.reach === "off"}
  <EmptyState
    icon={WifiOff}
    title="No link is on"
    advice="The mesh links your team's laptops. The LAN shows ATAK devices on this network, and is not encrypted."
    testid="empty-lan-off"
  >
    <Button look="primary" data-testid="empty-mesh" onclick={() => panel.show("mesh")}>
      Set up the mesh
    </Button>
    <Button
      data-testid="empty-turn-on-lan"
      onclick={() => send({ type: "setLan", enabled: true, interfaces: status.lan.chosen })}
    >
      Turn on the LAN
    </Button>
  </EmptyState>
{:else if meshState(status) === "down" && !status.lan.enabled}
  <EmptyState
    icon={WifiOff}
    title="The mesh is down"
    advice="Its panel says why, and how to bring it back."
    testid="empty-mesh-down"
  >
    {@render checkLinks()}
  </EmptyState>
{:else if coverage.reach === "network"}
  <EmptyState
    icon={Radar}
    title={peersInReach(status.mesh.link).length > 0
      ? "Nobody is on the map yet"
      : "Nobody heard yet"}
    advice="Devices appear here as they report. Make sure that they are on the same network as this computer."
    testid="empty-waiting"
  >
    {@render checkLinks()}
  </EmptyState>
{:else}
  <EmptyState
    icon={WifiOff}
    title="No network"
    advice="Join the Wi-Fi or wired network that your team uses."
    testid="empty-no-network"
  >
    {@render checkLinks()}
  </EmptyState>
{/if}
