<!-- Fills the window with one announcement, in place of the map. -->
<script lang="ts">
  import type { Snippet } from "svelte";

  let { children }: { children: Snippet } = $props();
</script>

<main>
  <h1 class="visually-hidden">Picket</h1>
  <div role="alert">{@render children()}</div>
</main>

<style>
  main {
    display: flex;
    height: 100%;
    overflow-y: auto;
  }

  div {
    margin: auto;
  }
</style>
