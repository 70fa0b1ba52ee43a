<!-- Asks for a position: Enter takes the map's middle, and Escape none. Its children are buttons. -->
<script lang="ts">
  import Crosshair from "@lucide/svelte/icons/crosshair";
  import type { Snippet } from "svelte";
  import type { Chart } from "../chart";
  import Plate from "./Plate.svelte";

  interface Props {
    chart: Chart;
    text: string;
    /** A live measurement, shown in place of the hint about keys. */
    reading?: string | null;
    testid: string;
    onaccept: () => void;
    oncancel: () => void;
    children: Snippet;
  }

  const { chart, text, reading, testid, onaccept, oncancel, children }: Props = $props();

  // The arrow keys then move the map under the sight.
  $effect(() => chart.map.getCanvas().focus());

  function onkeydown(event: KeyboardEvent): void {
    const accepts = event.key === "Enter" && event.target === chart.map.getCanvas();
    if (!accepts && event.key !== "Escape") return;
    event.preventDefault();
    event.stopPropagation();
    if (!accepts) oncancel();
    else if (!event.repeat) onaccept();
  }
</script>

<!-- Capturing, so that Escape ends the prompt without also closing a panel. -->
<svelte:window onkeydowncapture={onkeydown} />

<div class="sight"><Crosshair size={36} strokeWidth={1.5} /></div>

<Plate {testid}>
  <p>
    <strong role="status">{text}</strong>
    {#if reading}
      <span class="reading figures" data-testid="{testid}-reading">{reading}</span>
    {:else}
      <span class="hint">Or move the map under the sight and press Enter.</span>
    {/if}
  </p>
  {@render children()}
</Plate>

<style>
  .sight {
    position: absolute;
    inset: 0;
    display: grid;
    place-items: center;
    color: var(--accent);
    pointer-events: none;
  }

  /* Of a steady size, so that the buttons hold still while the words change. */
  p {
    display: grid;
    align-items: center;
    width: 22em;
    min-height: 3.25em;
  }

  .reading {
    color: var(--accent);
    font-size: var(--text-l);
    font-weight: 600;
  }
</style>
