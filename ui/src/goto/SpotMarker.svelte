<!-- Marks the coordinates that were gone to, and offers a marker there. -->
<script lang="ts">
  import MapPinPlus from "@lucide/svelte/icons/map-pin-plus";
  import X from "@lucide/svelte/icons/x";
  import Button from "../controls/Button.svelte";
  import type { Chart } from "../map/chart";
  import { watchCamera } from "../map/controls/watch";
  import { Viewport } from "../map/viewport";
  import { place } from "../marks/place";
  import type { LatLon } from "../node/api";
  import { formatPosition } from "../position/format";
  import { node } from "../state/node.svelte";
  import { spot } from "./spot.svelte";

  const { chart, at }: { chart: Chart; at: LatLon } = $props();

  const camera = $derived(watchCamera(chart.map));
  const viewport = $derived(Viewport.of(camera()));
  const { x, y } = $derived(viewport.pointOf(at));

  async function addMarker(): Promise<void> {
    if (await place({ type: "marker", side: "spot", at })) spot.at = null;
  }

  function onkeydown({ key, target }: KeyboardEvent): void {
    if (key === "Escape" && target === chart.map.getCanvas()) spot.at = null;
  }
</script>

<svelte:window {onkeydown} />

{#if viewport.shows(x, y, 0)}
  <div class="spot" style:left="{x}px" style:top="{y}px" data-testid="goto-spot">
    <svg viewBox="-20 -20 40 40" width="40" height="40" aria-hidden="true">
      {#each ["casing", "line"] as stroke (stroke)}
        <g class={stroke}>
          <circle r="1.5" /><path d="M-14 -6v-8h8M6 -14h8v8M14 6v8h-8M-6 14h-8v-8" />
        </g>
      {/each}
    </svg>
    <div class="card" data-covers-map>
      <strong class="figures">
        {formatPosition(at, node.status?.display.coordinates ?? "decimal")}
      </strong>
      <Button icon={MapPinPlus} data-testid="goto-add-marker" onclick={addMarker}>
        Add marker
      </Button>
      <Button
        look="quiet"
        icon={X}
        aria-label="Clear the spot"
        data-testid="goto-clear"
        onclick={() => (spot.at = null)}
      />
    </div>
  </div>
{/if}

<style>
  .spot {
    position: absolute;
    display: grid;
    justify-items: center;
    gap: var(--space-1);
    width: max-content;
    translate: -50% -20px;
    pointer-events: none;
  }

  svg {
    fill: none;
    stroke-linecap: round;
  }

  .casing {
    stroke: var(--surface);
    stroke-width: 5;
  }

  .line {
    stroke: var(--accent);
    stroke-width: 2;
  }

  .card {
    display: flex;
    align-items: center;
    gap: var(--space-1);
    padding: var(--space-1) var(--space-1) var(--space-1) var(--space-3);
    border: 1px solid var(--accent);
    border-radius: var(--radius);
    background: var(--surface-raised);
    box-shadow: var(--shadow);
    pointer-events: auto;
  }

  strong {
    margin-right: var(--space-2);
    font-weight: 600;
  }
</style>
