<!-- What a check of this laptop found, with the errors first. -->
<script lang="ts">
  import RotateCw from "@lucide/svelte/icons/rotate-cw";
  import { giveWayToAlarms } from "../alerts/alarm.svelte";
  import Button from "../controls/Button.svelte";
  import Dialog from "../controls/Dialog.svelte";
  import Problem from "../controls/Problem.svelte";
  import StatusLine from "../controls/StatusLine.svelte";
  import LogButton from "../log/LogButton.svelte";
  import { asFailure } from "../node/client";
  import { HOST_LAPTOP } from "../node/platform";
  import { checkup } from "./checkup.svelte";
  import FindingRow from "./FindingRow.svelte";
  import { summaryOf, worstFirst } from "./report";

  const onclose = (): void => checkup.close();
  giveWayToAlarms(onclose);
</script>

{#if checkup.findings}
  <Dialog title="Check {HOST_LAPTOP}" dismissal="Close" testid="doctor" wide {onclose}>
    <div role="status">
      {#await checkup.findings}
        <StatusLine
          tone="pending"
          text="Checking. This takes a few seconds…"
          testid="doctor-busy"
        />
      {:then findings}
        <p data-testid="doctor-summary">{summaryOf(findings)}</p>
      {:catch error}
        <Problem cause={asFailure(error).message} testid="doctor-problem" />
      {/await}
    </div>
    <!-- svelte-ignore a11y_no_noninteractive_tabindex (the keyboard must be able to scroll it) -->
    <section tabindex="0" aria-label="Findings">
      {#await checkup.findings then findings}
        <ul>
          {#each worstFirst(findings) as finding (finding)}<FindingRow {finding} />{/each}
        </ul>
      {:catch}
        <p class="hint">Press Check again.</p>
      {/await}
    </section>
    {#snippet actions()}
      <LogButton testid="doctor-log" />
      <Button icon={RotateCw} data-testid="doctor-again" onclick={() => checkup.begin()}>
        Check again
      </Button>
    {/snippet}
  </Dialog>
{/if}

<style>
  /* As tall before the findings as after, so that no button moves under the pointer. */
  section {
    height: min(34em, 100vh - 16em);
    overflow-y: auto;
    border-radius: var(--radius);
  }

  ul {
    display: grid;
    gap: var(--space-1);
  }
</style>
