<!-- Other people's alerts, and the alarm that sounds until each is acknowledged. -->
<script lang="ts">
  import VolumeX from "@lucide/svelte/icons/volume-x";
  import Button from "../controls/Button.svelte";
  import { send } from "../messages/send";
  import type { Status } from "../node/api";
  import { IN_BROWSER } from "../node/platform";
  import AlertBanner from "./AlertBanner.svelte";
  import { Siren } from "./siren.svelte";
  import { sounderOf } from "./sounder";
  import { CALL_FOR_HELP } from "./tunes";
  import { mostPressingFirst } from "./urgency";

  /** More than this many scroll under a summary, so that the map keeps its room. */
  const MOST_IN_FULL = 2;

  let { status }: { status: Status } = $props();

  const alerts = $derived(mostPressingFirst(status.alerts));
  const ringing = $derived(alerts.filter(({ acknowledged }) => !acknowledged));
  const newest = $derived(ringing[0]?.uid);
  const many = $derived(alerts.length > MOST_IN_FULL);
  const sounder = $derived(sounderOf(status.siren, IN_BROWSER));
  const siren = new Siren(CALL_FOR_HELP, () => sounder === "page" && ringing.length > 0);
  const sounding = $derived(sounder === "page" ? siren.sounding : status.siren === "sounding");

  let list: HTMLElement;

  function acknowledgeAll(): void {
    void send(...ringing.map(({ uid }) => ({ type: "acknowledgeAlert" as const, uid })));
  }

  $effect(() => {
    if (newest !== undefined) list.scrollTop = 0;
  });
</script>

<div data-testid="alerts" data-sounding={sounding}>
  {#if many}
    <div class="summary">
      <p data-testid="alerts-summary">
        <strong>{alerts.length} alerts</strong>
        · {ringing.length > 0 ? `${ringing.length} not acknowledged` : "All acknowledged"}
      </p>
      {#if ringing.length > 1}
        <Button icon={VolumeX} data-testid="alerts-acknowledge-all" onclick={acknowledgeAll}>
          Acknowledge all
        </Button>
      {/if}
    </div>
  {/if}
  <div class={{ many }} bind:this={list}>
    {#each alerts as alert (alert.uid)}
      <AlertBanner {alert} {status} />
    {/each}
  </div>
</div>

<style>
  .summary {
    display: flex;
    align-items: center;
    justify-content: space-between;
    min-height: var(--target);
    padding: 0 var(--space-3) 0 var(--rail-width);
    background: var(--danger-surface);
  }

  .many {
    max-height: 15vh;
    overflow-y: auto;
    border-bottom: 1px solid var(--border-strong);
    background: var(--danger-surface);
  }
</style>
