<!-- The box of the planned download, which follows the mouse or the sight until it is fixed. -->
<script lang="ts">
  import type { Map as MapLibre } from "maplibre-gl";
  import { watchCamera } from "../../map/controls/watch";
  import { Viewport, type Point } from "../../map/viewport";
  import Outline from "../../marks/Outline.svelte";
  import { boxBetween, plan } from "./plan.svelte";

  const { map }: { map: MapLibre } = $props();

  const camera = $derived(watchCamera(map));
  const viewport = $derived(Viewport.of(camera()));
  let mouse: Point | null = $state.raw(null);

  const points = $derived.by(() => {
    const aim = viewport.positionAt(mouse ?? viewport.middle);
    const box = plan.corner ? boxBetween(plan.corner, aim) : plan.bounds;
    if (!box) return [];
    const lons = [box.west, box.east, box.east, box.west];
    return viewport.pathOf(lons.map((lon, at) => ({ lon, lat: at < 2 ? box.south : box.north })));
  });

  $effect(() => {
    const subscriptions = [
      map.on("mousemove", ({ point }) => (mouse = point)),
      map.on("movestart", ({ originalEvent }) => {
        if (originalEvent instanceof KeyboardEvent) mouse = null;
      }),
    ];
    return () => subscriptions.forEach((subscription) => subscription.unsubscribe());
  });
</script>

<Outline kind="polygon" {points} />
