<!-- Why the picture is empty, and what to do about it. -->
<script lang="ts">
  import Radar from "@lucide/svelte/icons/radar";
  import WifiOff from "@lucide/svelte/icons/wifi-off";
  import Button from "../controls/Button.svelte";
  import EmptyState from "../controls/EmptyState.svelte";
  import { panel } from "../frame/panel.svelte";
  import { reach } from "../links/lan";
  import { send } from "../messages/send";
  import type { LanStatus } from "../node/api";

  let { lan }: { lan: LanStatus } = $props();
</script>

{#snippet checkLinks()}
  <Button onclick={() => panel.show("links")}>Check the links</Button>
{/snippet}

{#if !lan.enabled}
  <EmptyState
    icon={WifiOff}
    title="No link is on"
    advice="Turn on the LAN to see ATAK devices on this network. It is not encrypted."
    testid="empty-lan-off"
  >
    <Button
      look="primary"
      data-testid="empty-turn-on-lan"
      onclick={() => send({ type: "setLan", enabled: true, interfaces: lan.chosen })}
    >
      Turn on the LAN
    </Button>
  </EmptyState>
{:else if reach(lan) === "network"}
  <EmptyState
    icon={Radar}
    title="Nobody heard yet"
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
