<!-- Buttons that move the map, for those with no wheel and no second finger. -->
<script lang="ts">
  import LocateFixed from "@lucide/svelte/icons/locate-fixed";
  import Minus from "@lucide/svelte/icons/minus";
  import Plus from "@lucide/svelte/icons/plus";
  import Scan from "@lucide/svelte/icons/scan";
  import { node } from "../../state/node.svelte";
  import type { Chart } from "../chart";

  const { chart }: { chart: Chart } = $props();

  const position = $derived(node.status?.position);
</script>

{#snippet button(id: string, label: string, Icon: typeof Plus, onclick?: () => void)}
  <button
    type="button"
    title={label}
    aria-label={label}
    data-testid="map-{id}"
    disabled={!onclick}
    {onclick}
  >
    <Icon size={18} />
  </button>
{/snippet}

<div class="buttons">
  <div class="group">
    {@render button("zoom-in", "Zoom in", Plus, () => chart.camera.zoomBy(1))}
    {@render button("zoom-out", "Zoom out", Minus, () => chart.camera.zoomBy(-1))}
  </div>
  <div class="group">
    {@render button(
      "my-position",
      position ? "Go to my position" : "Set your position first, to go to it",
      LocateFixed,
      position ? () => chart.camera.goTo({ position }) : undefined,
    )}
    {@render button("everything", "Show everything", Scan, () => chart.camera.goTo("everything"))}
  </div>
</div>

<style>
  .buttons {
    position: absolute;
    top: var(--space-5);
    right: var(--space-3);
    display: grid;
    gap: var(--space-2);
  }

  .group {
    display: grid;
    gap: 1px;
    overflow: hidden;
    border: 1px solid var(--border);
    border-radius: var(--radius);
    background: var(--border);
  }

  button {
    display: grid;
    place-items: center;
    width: var(--target);
    height: var(--target);
    background: var(--surface);
    color: var(--text);
    outline-offset: -2px;
  }

  button:enabled:hover {
    background: var(--surface-hover);
  }

  button:disabled {
    cursor: default;
  }

  button:disabled > :global(svg) {
    opacity: 0.35;
  }
</style>
