<!-- Shows the end of the log, and saves all of it for a bug report. -->
<script lang="ts">
  import Download from "@lucide/svelte/icons/download";
  import RotateCw from "@lucide/svelte/icons/rotate-cw";
  import { giveWayToAlarms } from "../alerts/alarm.svelte";
  import Button from "../controls/Button.svelte";
  import Dialog from "../controls/Dialog.svelte";
  import Problem from "../controls/Problem.svelte";
  import StatusLine from "../controls/StatusLine.svelte";
  import { deliver } from "../files/saved";
  import { saveLog } from "../node/calls";
  import { asFailure } from "../node/client";
  import LogLines from "./LogLines.svelte";
  import { viewer } from "./viewer.svelte";

  let { lines }: { lines: Promise<string[]> } = $props();

  let saving = false;
  let saved: string | null = $state(null);
  let problem: string | null = $state(null);

  const onclose = (): void => viewer.close();
  giveWayToAlarms(onclose);

  // The button stays enabled meanwhile, since a disabled one loses the focus.
  async function save(): Promise<void> {
    if (saving) return;
    [saving, saved, problem] = [true, null, null];
    try {
      const file = await saveLog();
      saved = file && deliver(file);
    } catch (error) {
      problem = asFailure(error).message;
    }
    saving = false;
  }
</script>

<Dialog title="Log" dismissal="Close" testid="log" wide {onclose}>
  <p>
    The log holds no keys or passwords, but it names callsigns, addresses and the positions of
    alerts.
  </p>
  <LogLines {lines} />
  <div role="status">
    {#if saved}
      <StatusLine tone="good" text={saved} testid="log-saved" />
    {:else if !problem}
      <p class="hint">
        These are the latest lines. Save the log to get all of it for a bug report.
      </p>
    {/if}
    <Problem cause={problem} testid="log-save-problem" />
  </div>
  {#snippet actions()}
    <Button icon={RotateCw} data-testid="log-refresh" onclick={() => viewer.read()}>Refresh</Button>
    <Button look="primary" icon={Download} data-testid="log-save" onclick={save}>
      Save the log
    </Button>
  {/snippet}
</Dialog>

<style>
  /* As tall with the hint as with the result, so that no button moves under the pointer. */
  div {
    min-height: var(--space-5);
  }
</style>
