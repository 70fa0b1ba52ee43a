<!-- A titled part of a panel. With an id, `panel.show` can lead straight to it. -->
<script lang="ts">
  import type { Snippet } from "svelte";

  let { title, id, children }: { title: string; id?: string; children: Snippet } = $props();
</script>

<section {id} tabindex="-1">
  <h3>{title}</h3>
  {@render children()}
</section>

<style>
  section {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: var(--space-2);
    padding: var(--space-4);
  }

  section:not(:first-child) {
    border-top: 1px solid var(--border);
  }

  h3 {
    color: var(--text-muted);
    font-size: var(--text-s);
    letter-spacing: 0.06em;
    text-transform: uppercase;
  }
</style>
