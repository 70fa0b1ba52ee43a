<!-- Who has received the operator's alert, and who has acknowledged it. -->
<script lang="ts">
  import ConfirmedNames from "../chat/ConfirmedNames.svelte";
  import { Refresher } from "../details/refresher";
  import { failures } from "../messages/failures.svelte";
  import type { Confirmation, EmergencyStatus } from "../node/api";
  import { emergencyConfirmations } from "../node/calls";
  import { asFailure } from "../node/client";
  import { groupConfirmations, notesOn } from "./confirmations";

  interface Props {
    emergency: EmergencyStatus;
    /** The chat's, which changes with each receipt. */
    revision: number;
    carried: boolean;
  }

  let { emergency, revision, carried }: Props = $props();

  let answer: { about: string; all: Confirmation[] } | null = $state.raw(null);
  // An alert of another kind is confirmed afresh.
  const alert = $derived(`${emergency.kind} ${emergency.raised}`);
  const all = $derived.by(() => (answer?.about === alert ? answer.all : []));
  // The status is replaced many times between two changes of its revision.
  const changes = $derived(revision);

  const refresher = new Refresher(
    emergencyConfirmations,
    (about, all) => (answer = { about, all }),
    (error) => failures.report("Could not load who has your alert", asFailure(error).message),
  );

  $effect(() => {
    void changes;
    refresher.refresh(alert);
  });
</script>

<!-- svelte-ignore a11y_no_noninteractive_tabindex (the arrow keys must be able to scroll it) -->
<div
  class="confirmations"
  role="group"
  aria-label="Who has your alert"
  tabindex="0"
  data-testid="emergency-confirmations"
>
  {#each groupConfirmations(all) as { state, label, members } (state)}
    <div data-testid="emergency-{state}">
      <ConfirmedNames confirmations={members}>
        <strong class={state} aria-live="polite">{label}:</strong>
      </ConfirmedNames>
    </div>
  {/each}
  <p class="hint">
    {#if all.length === 0}<strong>No confirmation yet.</strong>{/if}
    {notesOn(all, carried).join(" ")}
  </p>
</div>

<style>
  .confirmations {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: var(--space-1);
    /* Room for thirty names. More scroll, so that the map keeps its room. */
    max-height: 22vh;
    padding: var(--space-1) var(--space-3) var(--space-1) var(--rail-width);
    overflow-y: auto;
    border-bottom: 1px solid var(--border-strong);
    background: var(--warning-surface);
    outline-offset: -2px;
  }

  strong {
    color: var(--text);
    font-size: var(--text-m);
    font-weight: 600;
  }

  .acknowledged {
    color: var(--ok);
  }
</style>
