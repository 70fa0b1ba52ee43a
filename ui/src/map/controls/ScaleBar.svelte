<!-- A round distance, drawn to the scale of the middle of the map. -->
<script lang="ts">
  import type { Map as MapLibre } from "maplibre-gl";
  import { chosenUnits } from "../../units/chosen";
  import { scaleAt } from "./scale";
  import { watchCamera } from "./watch";

  const MAX_PIXELS = 120;

  const { map }: { map: MapLibre } = $props();

  const live = $derived(watchCamera(map));
  const scale = $derived(
    scaleAt(live().getCenter().lat, live().getZoom(), MAX_PIXELS, chosenUnits()),
  );
</script>

<div class="scale" role="img" aria-label="Scale: {scale.text}" data-testid="map-scale">
  <span class="bar" style:width="{scale.pixels}px"></span>
  {scale.text}
</div>

<style>
  .scale {
    display: flex;
    align-items: center;
    gap: var(--space-2);
    padding: 0 var(--space-3);
    color: var(--text);
    font-size: var(--text-s);
    white-space: nowrap;
  }

  .bar {
    height: 7px;
    border: 2px solid currentColor;
    border-top: 0;
  }
</style>
