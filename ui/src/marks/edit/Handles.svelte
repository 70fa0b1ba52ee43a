<!-- The handles that move and reshape the mark being edited. A move is saved when it ends. -->
<script lang="ts">
  import Button from "../../controls/Button.svelte";
  import type { Chart } from "../../map/chart";
  import { watchCamera } from "../../map/controls/watch";
  import { Viewport, type Point } from "../../map/viewport";
  import type { Form, LatLon } from "../../node/api";
  import { kindOf, pointsOf } from "../form";
  import Outline from "../Outline.svelte";
  import type { Editor } from "./editor.svelte";
  import { gripsOf, reshaped, withoutPoint, type Grip } from "./grips";
  import Handle from "./Handle.svelte";

  /** CSS pixels between handles that a finger can tell apart. */
  const CLEARANCE = 30;

  const { chart, editor }: { chart: Chart; editor: Editor } = $props();

  const camera = $derived(watchCamera(chart.map));
  const viewport = $derived(Viewport.of(camera()));
  const form = $derived(editor.own.mark.form);

  let drag: { grip: Grip; to: LatLon } | null = $state.raw(null);
  const preview = $derived.by(() => drag && reshaped(form, drag.grip, drag.to));

  /** The point that was clicked, for as long as the form stays the same. */
  let chosen: { grip: Grip; rest: Form | null } | null = $derived.by(() => (void form, null));

  const keyOf = ({ role, index }: Grip): string => `${role} ${index}`;
  const grips = $derived(gripsOf(form));
  const shown = $derived.by(() => (drag ? [{ ...drag.grip, at: drag.to }] : grips.filter(fits)));

  function fits({ role, index, at }: Grip): boolean {
    const { x, y } = viewport.pointOf(at);
    if (!viewport.shows(x, y, 0)) return false;
    const before = viewport.pointOf(pointsOf(form)[index] ?? at);
    return role !== "between" || Math.hypot(x - before.x, y - before.y) >= CLEARANCE;
  }

  /** A shape's mover stands beside its first point, which has a handle or the name on it. */
  function offsetOf({ role }: Grip): number {
    return role === "whole" && form.type !== "marker" ? -CLEARANCE : 0;
  }

  function placeOf(grip: Grip): Point {
    const { x, y } = viewport.pointOf(grip.at);
    return { x: x + offsetOf(grip), y: y + offsetOf(grip) };
  }

  function labelOf({ role, index }: Grip): string {
    if (role === "whole") return "Drag to move it";
    if (role === "between") return `Add a point after point ${index + 1}`;
    return form.type === "circle" ? "Drag to change the radius" : `Drag to move point ${index + 1}`;
  }

  function move(grip: Grip, { x, y }: Point): void {
    drag = { grip, to: viewport.positionAt({ x: x - offsetOf(grip), y: y - offsetOf(grip) }) };
  }

  function end(keep: boolean): void {
    if (keep && preview) editor.change({ form: preview });
    drag = null;
  }

  function press(grip: Grip): void {
    if (grip.role === "between") editor.change({ form: reshaped(form, grip, grip.at) });
    else if (grip.role === "point")
      chosen = chosen ? null : { grip, rest: withoutPoint(form, grip.index) };
    // A handle must not hide what lies under its marker from a second click.
    else if (form.type === "marker") chart.selectAt(placeOf(grip));
  }

  function zoom(event: WheelEvent): void {
    chart.map.getCanvas().dispatchEvent(new WheelEvent(event.type, event));
  }
</script>

{#if preview}
  <Outline kind={kindOf(preview)} points={viewport.pathOf(pointsOf(preview))} />
{/if}

{#each shown as grip (keyOf(grip))}
  {@const at = placeOf(grip)}
  <Handle
    {at}
    look={grip.role !== "whole" ? grip.role : form.type === "marker" ? "ring" : "mover"}
    label={labelOf(grip)}
    testid="handle-{grip.role}"
    onmove={(to) => move(grip, to)}
    onend={end}
    onpress={() => press(grip)}
    onwheel={zoom}
  />
  {#if !drag && chosen?.rest && keyOf(chosen.grip) === keyOf(grip)}
    {@const { rest } = chosen}
    <div style:left="{at.x}px" style:top="{at.y}px">
      <Button data-testid="handle-remove" onclick={() => editor.change({ form: rest })}>
        Remove point
      </Button>
    </div>
  {/if}
{/each}

<style>
  div {
    position: absolute;
    z-index: 1;
    translate: -50% var(--space-5);
  }
</style>
