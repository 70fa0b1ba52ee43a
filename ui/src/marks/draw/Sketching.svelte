<!-- Feeds the map's clicks and keys to the tool in hand, and previews what it would make. -->
<script lang="ts">
  import type { Chart } from "../../map/chart";
  import { watchCamera } from "../../map/controls/watch";
  import { Viewport, type Point } from "../../map/viewport";
  import { isOpenEnded, type Kind } from "../form";
  import Outline from "../Outline.svelte";
  import { sketch } from "./sketch.svelte";
  import SketchPrompt from "./SketchPrompt.svelte";

  /** CSS pixels within which a click lands on a point that is already there. */
  const SAME_POINT = 8;
  /** The double click that ends a drawing must not go on to zoom the map. */
  const DOUBLE_CLICK_MS = 500;

  const { chart, tool }: { chart: Chart; tool: Kind } = $props();

  const camera = $derived(watchCamera(chart.map));
  const viewport = $derived(Viewport.of(camera()));

  /** Where the next point would go: under the mouse, or under the sight once keys are used. */
  let aim: Point | null = $state.raw(null);
  const points = $derived(
    aim && !sketch.full ? [...sketch.points, viewport.positionAt(aim)] : sketch.points,
  );

  function give(point: Point): void {
    const given = viewport.pathOf(sketch.points);
    const hits = (other?: Point): boolean =>
      other !== undefined && Math.hypot(other.x - point.x, other.y - point.y) < SAME_POINT;
    const closes = tool === "polygon" && hits(given[0]);
    if (!closes && !hits(given.at(-1))) sketch.add(viewport.positionAt(point));
    else if (isOpenEnded(tool)) void sketch.finish();
  }

  $effect(() => {
    const { map } = chart;
    map.doubleClickZoom.disable();
    const subscriptions = [
      map.on("click", ({ point }) => give(point)),
      map.on("mousemove", ({ point }) => (aim = point)),
      map.on("mouseout", () => (aim = null)),
      map.on("movestart", ({ originalEvent }) => {
        if (originalEvent instanceof KeyboardEvent) aim = viewport.middle;
      }),
    ];
    return () => {
      for (const subscription of subscriptions) subscription.unsubscribe();
      setTimeout(() => sketch.tool ?? map.doubleClickZoom.enable(), DOUBLE_CLICK_MS);
    };
  });
</script>

<Outline kind={tool} points={viewport.pathOf(points)} fixed={sketch.points.length} />
<SketchPrompt {chart} {tool} {points} onaccept={() => give(viewport.middle)} />
