<!-- A line of words and buttons at the foot of the map. -->
<script lang="ts">
  import type { Snippet } from "svelte";

  const { testid, children }: { testid: string; children: Snippet } = $props();
</script>

<div data-testid={testid} data-covers-map>{@render children()}</div>

<style>
  div {
    position: absolute;
    bottom: calc(var(--target) + var(--space-5) + var(--space-4));
    inset-inline: 0;
    margin-inline: auto;
    display: flex;
    align-items: center;
    gap: var(--space-2);
    width: max-content;
    /* Clear of the corners, which hold other controls. */
    max-width: calc(100% - 260px);
    padding: var(--space-3) var(--space-3) var(--space-3) var(--space-4);
    border: 1px solid var(--accent);
    border-radius: var(--radius);
    background: var(--surface-raised);
    box-shadow: var(--shadow);
  }
</style>
