<!-- Why the picture is empty, and what to do about it. -->
<script lang="ts">
  import QrCode from "@lucide/svelte/icons/qr-code";
  import Radar from "@lucide/svelte/icons/radar";
  import WifiOff from "@lucide/svelte/icons/wifi-off";
  import Button from "../controls/Button.svelte";
  import EmptyState from "../controls/EmptyState.svelte";
  import CheckButton from "../doctor/CheckButton.svelte";
  import { panel } from "../frame/panel.svelte";
  import { mission } from "../key/mission.svelte";
  import { coverageOf } from "../links/coverage";
  import { meshState, peersInReach } from "../mesh/state";
  import { sendSettings } from "../messages/send";
  import type { Status } from "../node/api";
  import { HOST_COMPUTER } from "../node/platform";
  import { radioReach } from "../radio/state";
  import { onboarding } from "../servers/add/onboarding.svelte";
  import { silenceAmong } from "../servers/channels";

  const NEARBY = `Make sure that they are on the same network as ${HOST_COMPUTER}.`;
  const SAME_KEY = "They need your mission key, and to be on your network or in Bluetooth range.";
  const SAME_CHANNEL = "Their radios need the same region, preset and channel as yours.";
  const WAYS_IN = {
    mesh: NEARBY,
    links: NEARBY,
    servers: "A server shows only those who are online, and in your groups.",
    gateway: "Send the gateway an event, with a token or by UDP.",
  };

  let { status }: { status: Status } = $props();

  const coverage = $derived(coverageOf(status));
  const keyed = $derived(meshState(status) === "keyed");
  const wayIn = $derived(
    coverage.section === "radios" ? "" : keyed ? SAME_KEY : WAYS_IN[coverage.panel],
  );
  const byRadio = $derived(radioReach(status) === "network" ? SAME_CHANNEL : "");
</script>

{#snippet checkLinks()}
  <Button data-testid="empty-check" onclick={() => panel.show(coverage.panel, coverage.section)}>
    {coverage.panel === "mesh" ? "Why can't I see them?" : `Open ${coverage.title}`}
  </Button>
  <CheckButton />
{/snippet}

{#if coverage.reach === "off"}
  <EmptyState
    icon={WifiOff}
    title="No link is on"
    advice="The mesh links your team's laptops. The LAN shows ATAK devices on this network, and is not encrypted. A TAK server reaches further."
    testid="empty-lan-off"
  >
    <Button look="primary" data-testid="empty-mesh" onclick={() => panel.show("mesh")}>
      Set up the mesh
    </Button>
    <Button
      data-testid="empty-turn-on-lan"
      onclick={() => sendSettings("lan", { enabled: true, interfaces: status.lan.chosen })}
    >
      Turn on the LAN
    </Button>
    <Button data-testid="empty-add-server" onclick={() => onboarding.begin()}>Add a server</Button>
  </EmptyState>
{:else if coverage.reach !== "network" && silenceAmong(status.upstreams)}
  <EmptyState
    icon={WifiOff}
    title="Nobody heard yet"
    advice="The server is connected. Turn on the channel that your team uses."
    testid="empty-no-channel"
  >
    <Button look="primary" onclick={() => panel.show("servers")}>Open Servers</Button>
  </EmptyState>
{:else if meshState(status) === "down" && coverage.reach !== "network" && !status.lan.enabled}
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
    advice={["Devices appear here as they report.", wayIn, byRadio].filter(Boolean).join(" ")}
    testid="empty-waiting"
  >
    {#if keyed}
      <Button
        look="primary"
        icon={QrCode}
        data-testid="empty-show-key"
        onclick={() => mission.begin("show")}
      >
        Show the mission key
      </Button>
    {/if}
    {@render checkLinks()}
  </EmptyState>
{:else if radioReach(status) === "nowhere"}
  <EmptyState
    icon={Radar}
    title="Nobody heard by radio yet"
    advice="Your radio is not connected, or does not send TAK. Radios says why."
    testid="empty-radio"
  >
    <Button data-testid="empty-radios" onclick={() => panel.show("links", "radios")}>
      Open Radios
    </Button>
  </EmptyState>
{:else if coverage.panel === "servers"}
  <EmptyState
    icon={WifiOff}
    title="No server is connected"
    advice="The Servers panel says why, and when Picket tries again."
    testid="empty-no-server"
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
