<!-- The choice of what a marker stands for. -->
<script lang="ts">
  import EntityIcon from "../map/symbols/EntityIcon.svelte";
  import type { Side } from "../node/api";
  import { KIND_NAMES, SIDE_ICONS, SIDES } from "./kinds";

  const { value, onchange }: { value: Side; onchange: (side: Side) => void } = $props();
</script>

<div role="group" aria-label="Side">
  {#each SIDES as side (side)}
    <button
      type="button"
      aria-pressed={side === value}
      data-testid="mark-side-{side}"
      onclick={() => onchange(side)}
    >
      <EntityIcon icon={SIDE_ICONS[side]} />
      {KIND_NAMES[side]}
    </button>
  {/each}
</div>

<style>
  div {
    display: grid;
    grid-auto-columns: 1fr;
    grid-auto-flow: column;
  }

  button {
    display: grid;
    justify-items: center;
    padding: var(--space-1) 0;
    border-radius: var(--radius);
    font-size: var(--text-s);
  }

  button:hover {
    background: var(--surface-hover);
  }

  button[aria-pressed="true"] {
    background: var(--accent-surface);
    box-shadow: inset 0 0 0 2px var(--accent);
  }
</style>
