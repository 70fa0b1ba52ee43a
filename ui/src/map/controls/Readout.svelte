<!-- The position under the pointer, or else of the map's middle. A click changes the format. -->
<script lang="ts">
  import Crosshair from "@lucide/svelte/icons/crosshair";
  import MousePointer from "@lucide/svelte/icons/mouse-pointer-2";
  import type { Map as MapLibre, Point } from "maplibre-gl";
  import { send } from "../../messages/send";
  import type { CoordinateFormat } from "../../node/api";
  import { formatPosition } from "../../position/format";
  import { node } from "../../state/node.svelte";
  import { watchCamera } from "./watch";

  const FORMATS: Record<CoordinateFormat, { name: string; next: CoordinateFormat }> = {
    decimal: { name: "DD", next: "dms" },
    dms: { name: "DMS", next: "mgrs" },
    mgrs: { name: "MGRS", next: "decimal" },
  };

  const { map }: { map: MapLibre } = $props();

  let pointer: Point | null = $state.raw(null);

  const live = $derived(watchCamera(map));
  const format = $derived(node.status?.display.coordinates ?? "decimal");
  const text = $derived.by(() => {
    const { lat, lng } = (pointer ? live().unproject(pointer) : live().getCenter()).wrap();
    return formatPosition({ lat, lon: lng }, format);
  });
  const Source = $derived(pointer ? MousePointer : Crosshair);

  $effect(() => {
    const subscriptions = [
      map.on("mousemove", ({ point }) => (pointer = point)),
      map.on("mouseout", () => (pointer = null)),
      map.on("touchstart", () => (pointer = null)),
    ];
    return () => subscriptions.forEach(({ unsubscribe }) => unsubscribe());
  });

  function cycleFormat(): void {
    if (!node.status) return;
    const display = { ...node.status.display, coordinates: FORMATS[format].next };
    void send({ type: "setDisplay", display });
  }
</script>

<button
  type="button"
  title="Change the coordinate format"
  data-testid="map-readout"
  onclick={cycleFormat}
>
  <Source size={14} aria-label={pointer ? "Pointer" : "Middle of the map"} />
  <span class="position">{text}</span>
  <span class="format">{FORMATS[format].name}</span>
</button>

<style>
  button {
    display: flex;
    align-items: center;
    gap: var(--space-2);
    min-height: var(--target);
    padding: 0 var(--space-3);
    border-right: 1px solid var(--border);
    color: var(--text-muted);
    outline-offset: -2px;
  }

  button:hover {
    background: var(--surface-hover);
  }

  .position {
    color: var(--text);
    font-variant-numeric: tabular-nums;
    white-space: nowrap;
  }

  .format {
    font-size: var(--text-s);
    font-weight: 600;
  }
</style>
