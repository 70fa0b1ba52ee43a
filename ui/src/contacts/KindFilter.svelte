<!-- Narrows the list to one kind of entity, and says how many there are of each. -->
<script lang="ts">
  import type { EntityKind } from "../node/api";
  import { KINDS } from "./roster";

  const NAMES: Record<EntityKind, string> = {
    contact: "Contacts",
    track: "Tracks",
    marker: "Markers",
    shape: "Shapes",
  };

  interface Props {
    counts: Record<EntityKind, number>;
    value: EntityKind | null;
    onchange: (kind: EntityKind | null) => void;
  }

  let { counts, value, onchange }: Props = $props();

  const total = $derived(KINDS.reduce((sum, kind) => sum + counts[kind], 0));
</script>

<div role="group" aria-label="Kind">
  {#each [null, ...KINDS] as kind (kind)}
    <button
      type="button"
      aria-pressed={kind === value}
      data-testid="kind-{kind ?? 'all'}"
      onclick={() => onchange(kind)}
    >
      <span class="count figures" data-testid="count-{kind ?? 'all'}">
        {(kind ? counts[kind] : total).toLocaleString("en")}
      </span>
      {kind ? NAMES[kind] : "All"}
    </button>
  {/each}
</div>

<style>
  div {
    display: grid;
    grid-auto-columns: 1fr;
    grid-auto-flow: column;
    padding: 0 var(--space-2);
    border-bottom: 1px solid var(--border);
  }

  button {
    min-height: var(--target);
    padding: var(--space-1) 0 var(--space-2);
    color: var(--text-muted);
    font-size: var(--text-s);
    line-height: 1.3;
    outline-offset: -2px;
  }

  .count {
    display: block;
    font-size: var(--text-m);
    font-weight: 600;
  }

  button:hover {
    color: var(--text);
  }

  button[aria-pressed="true"] {
    box-shadow: inset 0 -2px var(--accent);
    color: var(--accent);
  }
</style>
