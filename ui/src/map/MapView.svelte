<!-- The map, filling its parent; or in its place, why there can be none. -->
<script lang="ts">
  import { untrack } from "svelte";
  import UndoToast from "../marks/delete/UndoToast.svelte";
  import { sketch } from "../marks/draw/sketch.svelte";
  import { node } from "../state/node.svelte";
  import { view } from "../state/view.svelte";
  import { Chart } from "./chart";
  import ChartControls from "./ChartControls.svelte";
  import NoWebGl from "./controls/NoWebGl.svelte";
  import { publishFacts } from "./facts";
  import { lookOf } from "./look";
  import { finishPick } from "./pointer";

  /** Time for the graphics driver to come back, after sleep or a reset. */
  const RECOVERY_MS = 1000;

  let root: HTMLElement;
  let chart: Chart | null = $state.raw(null);
  let failure: { error: unknown } | null = $state.raw(null);
  /** Counting up replaces the chart. All that it shows is kept elsewhere, so nothing is lost. */
  let attempt = $state(0);

  // Waiting for the theme spares a night-adapted eye one frame in another.
  const themed = $derived(node.status !== null);

  function openIn(container: HTMLElement): () => void {
    const display = untrack(() => node.status?.display);
    let recovery: number | undefined;
    let closed = false;

    Chart.open(container, lookOf(display)).then(
      (opened) => {
        if (closed) return opened.close();
        chart = opened;
        failure = null;
        opened.map.once("webglcontextlost", () => {
          if (closed) return;
          close();
          recovery = window.setTimeout(() => attempt++, RECOVERY_MS);
        });
      },
      (error: unknown) => (failure = { error }),
    );

    function close(): void {
      closed = true;
      clearTimeout(recovery);
      chart?.close();
      chart = null;
    }
    return close;
  }

  $effect(() => {
    if (chart) return publishFacts(chart, root);
  });

  $effect(() => {
    view.mapWorks = failure === null;
    if (failure !== null && view.pick) finishPick(null);
    if (failure !== null || view.pick) sketch.use(null);
  });
</script>

<div
  class="map"
  class:picking={view.pick ?? sketch.tool}
  data-testid="map"
  data-ready="false"
  bind:this={root}
>
  {#if themed}
    {#key attempt}
      <div class="canvas" {@attach openIn}></div>
    {/key}
  {/if}
  {#if chart}
    <ChartControls {chart} />
  {:else if failure !== null}
    <NoWebGl error={failure.error} retry={() => attempt++} />
  {/if}
  <UndoToast />
</div>

<style>
  .map {
    position: relative;
    width: 100%;
    height: 100%;
    overflow: hidden;
    background: var(--surface-sunken);
  }

  .map .canvas {
    position: absolute;
    inset: 0;
  }

  .canvas :global(canvas.over-entity) {
    cursor: pointer;
  }

  .picking .canvas :global(canvas.maplibregl-canvas) {
    cursor: crosshair;
  }

  .canvas :global(.maplibregl-boxzoom) {
    border-color: var(--accent);
    background: none;
  }

  .canvas :global(canvas:focus-visible) {
    outline: 2px solid var(--accent);
    outline-offset: -2px;
  }
</style>
