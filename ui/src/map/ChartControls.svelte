<!-- Ties a running chart to the window's state, and lays the map's controls over it. -->
<script lang="ts">
  import { untrack } from "svelte";
  import Button from "../controls/Button.svelte";
  import { spot } from "../goto/spot.svelte";
  import SpotMarker from "../goto/SpotMarker.svelte";
  import { sketch } from "../marks/draw/sketch.svelte";
  import Sketching from "../marks/draw/Sketching.svelte";
  import Toolbar from "../marks/draw/Toolbar.svelte";
  import { editing } from "../marks/edit/editor.svelte";
  import Handles from "../marks/edit/Handles.svelte";
  import { node } from "../state/node.svelte";
  import { view } from "../state/view.svelte";
  import { beaconsOf } from "./alerts/beacons";
  import Beacons from "./alerts/Beacons.svelte";
  import type { Chart } from "./chart";
  import CameraButtons from "./controls/CameraButtons.svelte";
  import Credit from "./controls/Credit.svelte";
  import Prompt from "./controls/Prompt.svelte";
  import Readout from "./controls/Readout.svelte";
  import ScaleBar from "./controls/ScaleBar.svelte";
  import { lookOf } from "./look";
  import Overlays from "./Overlays.svelte";
  import { finishPick } from "./pointer";
  import { operatorOf } from "./tracks/operator";

  const { chart }: { chart: Chart } = $props();

  const beacons = $derived(node.status ? beaconsOf(node.status) : []);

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

<Overlays {chart} />

{#if spot.at && !view.pick && !sketch.tool}<SpotMarker {chart} at={spot.at} />{/if}

{#if view.pick}
  <Prompt
    {chart}
    text={view.pick.prompt}
    testid="map-pick"
    onaccept={() => finishPick(chart.camera.center)}
    oncancel={() => finishPick(null)}
  >
    <Button onclick={() => finishPick(null)}>Cancel</Button>
  </Prompt>
{:else if sketch.tool}
  {#key sketch.tool}<Sketching {chart} tool={sketch.tool} />{/key}
{:else if editing.editor}
  {#key editing.editor}<Handles {chart} editor={editing.editor} />{/key}
{/if}

{#if beacons.length > 0}<Beacons {chart} {beacons} />{/if}

{#if node.status?.firstRun === false}<Toolbar />{/if}
<CameraButtons {chart} />

<div class="instruments" data-covers-map>
  <Readout map={chart.map} />
  <ScaleBar map={chart.map} />
</div>

<Credit map={chart.map} />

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
</style>
