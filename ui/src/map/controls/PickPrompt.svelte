<!-- Asks for a position: a click gives one, Enter gives the map's middle, and Escape none. -->
<script lang="ts">
  import Crosshair from "@lucide/svelte/icons/crosshair";
  import Button from "../../controls/Button.svelte";
  import type { Chart } from "../chart";
  import { finishPick } from "../pointer";

  const { chart, prompt }: { chart: Chart; prompt: string } = $props();

  // The arrow keys then move the map under the sight.
  $effect(() => chart.map.getCanvas().focus());

  function onkeydown(event: KeyboardEvent): void {
    const accepts = event.key === "Enter" && event.target === chart.map.getCanvas();
    if (!accepts && event.key !== "Escape") return;
    event.preventDefault();
    event.stopPropagation();
    finishPick(accepts ? chart.camera.center : null);
  }
</script>

<!-- Capturing, so that Escape ends the pick without also closing a panel. -->
<svelte:window onkeydowncapture={onkeydown} />

<div class="sight"><Crosshair size={36} strokeWidth={1.5} /></div>

<div class="prompt" data-testid="map-pick">
  <p role="status">
    <strong>{prompt}</strong>
    <span>Or move the map under the sight and press Enter.</span>
  </p>
  <Button onclick={() => finishPick(null)}>Cancel</Button>
</div>

<style>
  .sight {
    position: absolute;
    inset: 0;
    display: grid;
    place-items: center;
    color: var(--accent);
    pointer-events: none;
  }

  .prompt {
    position: absolute;
    bottom: calc(var(--target) + var(--space-5) + var(--space-4));
    inset-inline: 0;
    margin-inline: auto;
    display: flex;
    align-items: center;
    gap: var(--space-4);
    width: max-content;
    /* Clear of the corners, which hold other controls. */
    max-width: calc(100% - 260px);
    padding: var(--space-3) var(--space-3) var(--space-3) var(--space-4);
    border: 1px solid var(--accent);
    border-radius: var(--radius);
    background: var(--surface-raised);
    box-shadow: var(--shadow);
  }

  p {
    display: grid;
  }

  span {
    color: var(--text-muted);
    font-size: var(--text-s);
  }
</style>
