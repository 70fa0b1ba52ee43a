<!-- A part of a panel, titled unless it leads. With an id, `panel.show` can go straight to it. -->
<script lang="ts">
  import type { Snippet } from "svelte";

  let { title, id, children }: { title?: string; id?: string; children: Snippet } = $props();
</script>

<section {id} tabindex="-1" class={{ leading: !title }}>
  {#if title}<h3>{title}</h3>{/if}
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

  .leading {
    padding-top: var(--space-2);
  }

  h3 {
    color: var(--text-muted);
    font-size: var(--text-s);
    letter-spacing: 0.06em;
    text-transform: uppercase;
  }
</style>
