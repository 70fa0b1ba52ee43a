<!-- The downloaded areas of an online map, and the way to add one. -->
<script lang="ts">
  import Download from "@lucide/svelte/icons/download";
  import Button from "../../controls/Button.svelte";
  import type { AreaStatus, LayerStatus } from "../../node/api";
  import { view } from "../../state/view.svelte";
  import AreaRow from "./AreaRow.svelte";
  import { plan } from "./plan.svelte";

  interface Props {
    layer: LayerStatus;
    areas: AreaStatus[];
    /** The host that forbids downloading. */
    noBulk: string | null;
  }

  let { layer, areas, noBulk }: Props = $props();
</script>

{#each areas as area (area.id)}<AreaRow status={area} />{/each}
{#if layer.visible && noBulk}
  <p class="hint" data-testid="layer-no-bulk">
    {noBulk} does not allow downloading an area. Tiles that you have seen still work offline.
  </p>
{:else if layer.visible && view.mapWorks}
  <Button icon={Download} data-testid="layer-download" onclick={() => plan.draw(layer.id)}>
    Download an area…
  </Button>
{/if}
