<!-- Ties a running chart to the window's state, and lays the map's controls over it. -->
<script lang="ts">
  import { untrack } from "svelte";
  import { node } from "../state/node.svelte";
  import { view } from "../state/view.svelte";
  import type { Chart } from "./chart";
  import CameraButtons from "./controls/CameraButtons.svelte";
  import PickPrompt from "./controls/PickPrompt.svelte";
  import Readout from "./controls/Readout.svelte";
  import ScaleBar from "./controls/ScaleBar.svelte";
  import { lookOf } from "./look";
  import { operatorOf } from "./tracks/operator";

  const { chart }: { chart: Chart } = $props();

  $effect(() => chart.setLook(lookOf(node.status?.display)));
  $effect(() => chart.select(view.selected));
  $effect(() => chart.figures.setTrail(view.details?.trail ?? []));

  $effect(() => {
    chart.tracks.setOperator(node.status && operatorOf(node.status));
    untrack(() => chart.camera.settle());
  });

  $effect(() => {
    const { destination } = view;
    if (!destination) return;
    view.destination = null;
    untrack(() => chart.camera.goTo(destination));
  });

  $effect(() => {
    if (view.following) untrack(() => chart.camera.follow());
  });
</script>

<CameraButtons {chart} />

<div class="instruments">
  <Readout map={chart.map} />
  <ScaleBar map={chart.map} />
</div>

<p class="credit">Natural Earth · GeoNames (CC BY 4.0)</p>

{#if view.pick}
  <PickPrompt {chart} prompt={view.pick.prompt} />
{/if}

<style>
  .instruments {
    position: absolute;
    bottom: var(--space-5);
    left: var(--space-3);
    display: flex;
    overflow: hidden;
    border: 1px solid var(--border);
    border-radius: var(--radius);
    background: var(--surface);
  }

  .credit {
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
