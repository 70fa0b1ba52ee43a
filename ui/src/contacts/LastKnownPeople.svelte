<!-- How many people have only a last known position, and the way to clear them all. -->
<script lang="ts">
  import Clock from "@lucide/svelte/icons/clock";
  import { giveWayToAlarms } from "../alerts/alarm.svelte";
  import { contactsOnMap } from "../chat/contacts";
  import Button from "../controls/Button.svelte";
  import Dialog from "../controls/Dialog.svelte";
  import { counted } from "../layers/words";
  import { succeeds } from "../messages/send";
  import { clearLastKnown } from "../node/calls";

  const count = $derived(contactsOnMap().filter(({ lastKnown }) => lastKnown).length);
  const positions = $derived(counted(count, "last known position"));

  let asking = $state(false);
  giveWayToAlarms(onclose);

  function onclose(): void {
    asking = false;
  }

  function clear(): void {
    void succeeds("Could not clear the last known positions", clearLastKnown());
    onclose();
  }
</script>

{#if count > 0}
  <div data-testid="last-known">
    <Clock size={16} color="var(--warning)" />
    <span class="figures">{positions}</span>
    <Button look="quiet" data-testid="last-known-clear" onclick={() => (asking = true)}>
      Clear all…
    </Button>
  </div>
{/if}

{#if asking}
  <Dialog title="Clear {positions}?" testid="last-known-question" {onclose}>
    <p>
      You will no longer see where these people last were. You cannot undo this. Other people's maps
      do not change. A person who reports again comes back.
    </p>
    {#snippet actions()}
      <Button look="danger" data-testid="last-known-confirm" onclick={clear}>Clear all</Button>
    {/snippet}
  </Dialog>
{/if}

<style>
  div {
    display: flex;
    align-items: center;
    gap: var(--space-2);
    padding: var(--space-1) var(--space-1) var(--space-1) var(--space-4);
    border-top: 1px solid var(--border);
  }

  span {
    flex: 1;
    font-weight: 500;
  }
</style>
