<!-- A warning in the flow of a panel. -->
<script lang="ts">
  import TriangleAlert from "@lucide/svelte/icons/triangle-alert";
  import type { Snippet } from "svelte";

  let { testid, children }: { testid: string; children: Snippet } = $props();
</script>

<div data-testid={testid}>
  <TriangleAlert size={16} color="var(--warning)" aria-label="Warning" role="img" />
  <p>{@render children()}</p>
</div>

<style>
  div {
    display: flex;
    gap: var(--space-2);
    padding: var(--space-2) var(--space-3);
    border-radius: var(--radius);
    background: var(--warning-surface);
    font-size: var(--text-s);
  }

  p {
    min-width: 0;
    overflow-wrap: anywhere;
  }
</style>
