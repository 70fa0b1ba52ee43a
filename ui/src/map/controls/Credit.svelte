<!-- Where the built-in world comes from and, close up, how far it can be trusted. -->
<script lang="ts">
  import type { Map as MapLibre } from "maplibre-gl";
  import { ROUGH_ZOOM } from "../basemap/layers";
  import { watchCamera } from "./watch";

  const { map }: { map: MapLibre } = $props();

  const camera = $derived(watchCamera(map));
</script>

<p data-covers-map>
  Natural Earth · GeoNames (CC BY 4.0)
  {#if camera().getZoom() >= ROUGH_ZOOM}· Shores and borders may be kilometres out{/if}
</p>

<style>
  p {
    position: absolute;
    bottom: 0;
    left: 0;
    padding: 1px var(--space-2) 1px var(--space-3);
    border-top-right-radius: var(--radius);
    background: color-mix(in srgb, var(--surface) 70%, transparent);
    pointer-events: none;
    color: var(--text-muted);
    font-size: 10px;
  }
</style>
