<!-- The whole window. -->
<script lang="ts">
  import MapView from "./map/MapView.svelte";
  import { node } from "./state/node.svelte";

  $effect.pre(() => {
    document.documentElement.dataset.theme = node.status?.display.theme ?? "dark";
  });
</script>

{#if node.status}
  <main style="position: relative; height: 100%"><MapView /></main>
{/if}
