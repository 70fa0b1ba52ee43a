<!-- The way to call for help, in the map's corner. Pressing it only opens the choices. -->
<script lang="ts">
  import SirenIcon from "@lucide/svelte/icons/siren";
  import X from "@lucide/svelte/icons/x";
  import { ignoreRepeat } from "../controls/repeat";
  import type { Status } from "../node/api";
  import { chooser } from "./chooser.svelte";
  import EmergencyChooser from "./EmergencyChooser.svelte";

  let { status }: { status: Status } = $props();

  let button: HTMLElement;
  const raised = $derived(status.emergency?.cancelling === false);

  function close(): void {
    chooser.open = false;
    button.focus();
  }

  function onkeydown(event: KeyboardEvent): void {
    if (event.key !== "Escape" || !chooser.open) return;
    event.stopPropagation();
    close();
  }
</script>

<!-- Capturing, so that Escape closes this without also closing a panel. -->
<svelte:window onkeydowncapture={onkeydown} />

<div>
  {#if chooser.open}<EmergencyChooser {status} onclose={close} />{/if}
  <button
    type="button"
    class={{ raised }}
    aria-haspopup="dialog"
    aria-expanded={chooser.open}
    data-testid="emergency-button"
    bind:this={button}
    onkeydown={ignoreRepeat}
    onclick={() => (chooser.open = !chooser.open)}
  >
    {#if chooser.open}
      <X size={20} /> Close
    {:else}
      <SirenIcon size={20} />
      {raised ? "Alert is on" : "Emergency"}
    {/if}
  </button>
</div>

<style>
  div {
    position: absolute;
    inset: var(--space-2) var(--space-3) var(--space-5);
    display: flex;
    flex-direction: column;
    align-items: flex-end;
    justify-content: flex-end;
    gap: var(--space-2);
    pointer-events: none;
  }

  button {
    display: flex;
    flex: none;
    align-items: center;
    justify-content: center;
    gap: var(--space-2);
    min-width: 9.5em;
    height: calc(var(--target) + var(--space-2));
    border: 2px solid var(--danger);
    border-radius: var(--radius-large);
    background: var(--danger-surface);
    box-shadow: var(--shadow);
    color: var(--danger);
    font-weight: 700;
    pointer-events: auto;
  }

  button:hover,
  .raised {
    border-color: var(--alarm);
    background: var(--alarm);
    color: var(--on-alarm);
  }
</style>
