<!-- Whether only a message's sender and addressees could read it. -->
<script lang="ts">
  import Lock from "@lucide/svelte/icons/lock";
  import LockOpen from "@lucide/svelte/icons/lock-open";

  let { endToEnd, explained = false }: { endToEnd: boolean; explained?: boolean } = $props();
</script>

{#if endToEnd}
  <span class="mark" title="End-to-end encrypted" data-testid="message-end-to-end">
    <Lock size={11} role="img" aria-label="End-to-end encrypted" />
  </span>
{:else}
  <div class="open" data-testid="message-not-end-to-end">
    <span class="mark"><LockOpen size={13} />Not end-to-end encrypted</span>
    {#if explained}
      Devices on the way can read it. It went by a server, the LAN or a radio, or the other device
      is a phone or an older Picket.
    {/if}
  </div>
{/if}

<style>
  .mark {
    display: flex;
    align-items: center;
    justify-content: flex-end;
    gap: var(--space-1);
  }

  .open {
    width: 100%;
    /* Tabular figures widen the hyphens too. */
    font-variant-numeric: normal;
    text-align: right;
  }

  .open .mark {
    color: var(--warning);
    font-weight: 500;
  }
</style>
