<!-- Buttons that move the map, for those with no wheel and no second finger. -->
<script lang="ts">
  import LocateFixed from "@lucide/svelte/icons/locate-fixed";
  import Minus from "@lucide/svelte/icons/minus";
  import Plus from "@lucide/svelte/icons/plus";
  import Scan from "@lucide/svelte/icons/scan";
  import { node } from "../../state/node.svelte";
  import type { Chart } from "../chart";
  import ButtonGroup from "./ButtonGroup.svelte";
  import MapButton from "./MapButton.svelte";

  const { chart }: { chart: Chart } = $props();

  const position = $derived(node.status?.position);
</script>

{#snippet button(id: string, label: string, Icon: typeof Plus, onclick?: () => void)}
  <MapButton {label} testid="map-{id}" {onclick}><Icon size={18} /></MapButton>
{/snippet}

<div class="buttons">
  <ButtonGroup>
    {@render button("zoom-in", "Zoom in", Plus, () => chart.camera.zoomBy(1))}
    {@render button("zoom-out", "Zoom out", Minus, () => chart.camera.zoomBy(-1))}
  </ButtonGroup>
  <ButtonGroup>
    {@render button(
      "my-position",
      position ? "Go to my position" : "Set your position first, to go to it",
      LocateFixed,
      position ? () => chart.camera.goTo({ position }) : undefined,
    )}
    {@render button("everything", "Show everything", Scan, () => chart.camera.goTo("everything"))}
  </ButtonGroup>
</div>

<style>
  .buttons {
    position: absolute;
    top: var(--space-5);
    right: var(--space-3);
    display: grid;
    gap: var(--space-2);
  }
</style>
