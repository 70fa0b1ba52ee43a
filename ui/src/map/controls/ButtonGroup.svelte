<!-- A column of the map's buttons that belong together. -->
<script lang="ts">
  import type { Snippet } from "svelte";

  const { children }: { children: Snippet } = $props();
</script>

<div data-covers-map>{@render children()}</div>

<style>
  div {
    display: grid;
    gap: 1px;
    overflow: hidden;
    border: 1px solid var(--border);
    border-radius: var(--radius);
    background: var(--border);
    pointer-events: auto;
  }
</style>
