<!-- Where the maps come from and, close up, how far the built-in world can be trusted. -->
<script lang="ts">
  import type { Map as MapLibre } from "maplibre-gl";
  import { node } from "../../state/node.svelte";
  import { ROUGH_ZOOM } from "../basemap/layers";
  import { watchCamera } from "./watch";

  const { map }: { map: MapLibre } = $props();

  const camera = $derived(watchCamera(map));
  const maps = $derived(node.status?.layers.filter((it) => it.visible && it.sets.length > 0) ?? []);
  const credits = $derived(new Set(maps.map(({ attribution }) => attribution).filter(Boolean)));
</script>

<p data-testid="map-credit" data-covers-map>
  {#each credits as credit (credit)}<bdi>{credit}</bdi>&ensp;·&ensp;{/each}
  Natural Earth · GeoNames (CC BY 4.0)
  {#if camera().getZoom() >= ROUGH_ZOOM}· {maps.length > 0 ? "Built-in shores" : "Shores"} and borders
    may be kilometres out{/if}
</p>

<style>
  p {
    position: absolute;
    bottom: 0;
    left: 0;
    max-width: 100%;
    padding: 1px var(--space-2) 1px var(--space-3);
    border-top-right-radius: var(--radius);
    background: color-mix(in srgb, var(--surface) 85%, transparent);
    pointer-events: none;
    color: var(--text-muted);
    font-size: 10px;
    overflow-wrap: anywhere;
  }

  bdi {
    filter: var(--foreign-colors);
  }
</style>
