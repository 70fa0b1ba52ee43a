<!-- Shows the dialog that adds a server when it is due. A link that opened Picket always asks. -->
<script lang="ts">
  import { untrack } from "svelte";
  import { alarms, giveWayToAlarms } from "../../alerts/alarm.svelte";
  import { isCovered } from "../../controls/modal";
  import { send } from "../../messages/send";
  import type { Status } from "../../node/api";
  import AddDialog from "./AddDialog.svelte";
  import { onboarding } from "./onboarding.svelte";

  let { status }: { status: Status } = $props();

  const link = $derived(status.serverLink);
  // The node keeps the link meanwhile. It must never change a question that is being read.
  const free = $derived(
    !status.firstRun && alarms().length === 0 && onboarding.task === null && !isCovered(),
  );
  let taken: string | null = null;

  $effect(() => {
    if (link === null) taken = null;
    if (link === null || link === taken || !free) return;
    taken = link;
    untrack(() => onboarding.offer(link));
    void send({ type: "dismissServerLink" });
  });

  giveWayToAlarms(() => onboarding.close());
</script>

<!-- Nothing connects before Start, so a package that is dropped sooner waits for it. -->
{#if !status.firstRun && alarms().length === 0}
  {#each onboarding.task ? [onboarding.task] : [] as task (task)}
    <AddDialog {task} mode={status.mode} onclose={() => onboarding.close()} />
  {/each}
{/if}
