<!-- The tools that mark, draw and measure. -->
<script lang="ts">
  import Circle from "@lucide/svelte/icons/circle";
  import Pentagon from "@lucide/svelte/icons/pentagon";
  import Route from "@lucide/svelte/icons/route";
  import Ruler from "@lucide/svelte/icons/ruler";
  import Spline from "@lucide/svelte/icons/spline";
  import ButtonGroup from "../../map/controls/ButtonGroup.svelte";
  import MapButton from "../../map/controls/MapButton.svelte";
  import { finishPick } from "../../map/pointer";
  import EntityIcon from "../../map/symbols/EntityIcon.svelte";
  import type { Kind } from "../form";
  import { SIDE_ICONS, SIDES } from "../kinds";
  import { sketch } from "./sketch.svelte";

  const SHAPES = [
    { tool: "line", Icon: Spline },
    { tool: "polygon", Icon: Pentagon },
    { tool: "circle", Icon: Circle },
    { tool: "route", Icon: Route },
  ] as const;

  function toggle(tool: Kind): void {
    finishPick(null);
    sketch.use(sketch.tool === tool ? null : tool);
  }
</script>

<div role="group" aria-label="Mark and measure" data-testid="map-tools">
  <ButtonGroup>
    {#each SIDES as side (side)}
      <MapButton
        label="Drop {side === 'unknown' ? 'an' : 'a'} {side} marker"
        testid="tool-{side}"
        pressed={sketch.tool === side}
        onclick={() => toggle(side)}
      >
        <EntityIcon icon={SIDE_ICONS[side]} />
      </MapButton>
    {/each}
  </ButtonGroup>
  <ButtonGroup>
    {#each SHAPES as { tool, Icon } (tool)}
      <MapButton
        label="Draw a {tool}"
        testid="tool-{tool}"
        pressed={sketch.tool === tool}
        onclick={() => toggle(tool)}
      >
        <Icon size={18} />
      </MapButton>
    {/each}
  </ButtonGroup>
  <ButtonGroup>
    <MapButton
      label="Measure range and bearing"
      testid="tool-measure"
      pressed={sketch.tool === "rangeLine"}
      onclick={() => toggle("rangeLine")}
    >
      <Ruler size={18} />
    </MapButton>
  </ButtonGroup>
</div>

<style>
  div {
    position: absolute;
    top: var(--space-5);
    left: var(--space-3);
    display: flex;
    flex-flow: column wrap;
    /* On a short map it takes a second column, rather than run into the instruments. */
    max-height: calc(100% - var(--target) - 2 * var(--space-5) - var(--space-2));
    gap: var(--space-2);
    pointer-events: none;
  }
</style>
