<!-- Listen or Active, and beside it whether others can in fact see the operator. -->
<script lang="ts">
  import TriangleAlert from "@lucide/svelte/icons/triangle-alert";
  import Segmented from "../controls/Segmented.svelte";
  import { panel } from "../frame/panel.svelte";
  import { lostFix } from "../gps/fix";
  import { coverageOf } from "../links/coverage";
  import { send } from "../messages/send";
  import type { Status } from "../node/api";
  import { isConnected, sharingPosition } from "../radio/state";
  import { SILENCE_NAMES, silenceAmong } from "../servers/channels";
  import BarItem from "./BarItem.svelte";
  import { MODES } from "./mode";
  import StopRadioPosition from "./StopRadioPosition.svelte";

  let { status }: { status: Status } = $props();

  const coverage = $derived(coverageOf(status));
  const silence = $derived(silenceAmong(status.upstreams));
  const sharing = $derived(sharingPosition(status.radios));
</script>

{#snippet unseen(cause: string, fix: () => void, caption = "Nobody can see you")}
  <BarItem {caption} value={cause} warning testid="mode-warning" onclick={fix}>
    <TriangleAlert size={18} />
  </BarItem>
{/snippet}

<Segmented
  label="Mode"
  segments={MODES}
  value={status.mode}
  testid="mode"
  onchange={(mode) => send({ type: "setMode", mode })}
/>
<div role="status" data-testid="mode-effect">
  {#if status.mode === "listen" && sharing.length > 0}
    <StopRadioPosition radios={sharing} />
  {:else if status.mode === "listen" && status.emergency?.cancelling === false}
    <p class="stopped">Position hidden, alert not going out</p>
  {:else if status.mode === "listen"}
    <!-- Not silence: the LAN accepts connections, and the mesh names this device and relays. -->
    <p>Position hidden</p>
  {:else if coverage.reach !== "network" && silence}
    {@render unseen(SILENCE_NAMES[silence], () => panel.show("servers"))}
  {:else if coverage.reach !== "network" && status.radios.some(isConnected)}
    <!-- Meshtastic's users may still see the radio's own position. -->
    {@render unseen("Check the radio", () => panel.show("links", "radios"), "TAK cannot see you")}
  {:else if coverage.reach !== "network"}
    {@render unseen("No link is up", () => panel.show(coverage.panel, coverage.section))}
  {:else if status.position === null}
    {@render unseen("Set your position", () => panel.show("settings", "own-position"))}
  {:else if lostFix(status.gps)}
    <p class="outdated">Sharing an old position</p>
  {:else}
    <p class="sharing">Sharing your position</p>
  {/if}
</div>

<style>
  div {
    flex: none;
    margin: 0 auto 0 var(--space-1);
  }

  p {
    padding: 0 var(--space-2);
    font-weight: 500;
  }

  @media (max-width: 1500px) {
    p {
      max-width: 7.5em;
      padding: 0 var(--space-1);
      font-size: var(--text-s);
      line-height: 1.25;
    }

    .stopped {
      max-width: 11em;
    }
  }

  .stopped {
    color: var(--danger);
  }

  .outdated {
    color: var(--warning);
  }

  .sharing {
    color: var(--ok);
  }
</style>
