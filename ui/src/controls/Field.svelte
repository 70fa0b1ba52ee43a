<!-- A caption above a control, which takes the id that it is given. -->
<script lang="ts">
  import type { Snippet } from "svelte";

  let { label, children }: { label: string; children: Snippet<[id: string]> } = $props();
  const id = $props.id();
</script>

<div>
  <label class="hint" for={id}>{label}</label>
  {@render children(id)}
</div>

<style>
  div {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: var(--space-1);
  }

  label {
    font-weight: 500;
  }
</style>
