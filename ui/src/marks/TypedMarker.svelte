<!-- Adds a marker at a position heard over the radio. It needs no map. -->
<script lang="ts">
  import ChevronDown from "@lucide/svelte/icons/chevron-down";
  import MapPinPlus from "@lucide/svelte/icons/map-pin-plus";
  import Button from "../controls/Button.svelte";
  import type { LatLon, Side } from "../node/api";
  import { view } from "../state/view.svelte";
  import { place } from "./place";
  import PositionEntry from "./PositionEntry.svelte";
  import SideChoice from "./SideChoice.svelte";

  let open = $state(false);
  let side: Side = $state("spot");

  async function add(at: LatLon): Promise<void> {
    const placed = await place({ type: "marker", side, at });
    if (placed && view.mapWorks) view.destination = { position: at };
  }
</script>

<div class={{ open }}>
  <Button
    look="quiet"
    icon={open ? ChevronDown : MapPinPlus}
    aria-expanded={open}
    data-testid="marker-add"
    onclick={() => (open = !open)}
  >
    Add a marker by position
  </Button>
  {#if open}
    <SideChoice value={side} onchange={(chosen) => (side = chosen)} />
    <PositionEntry label="Position" action="Add" testid="marker-add-position" onenter={add} />
  {/if}
</div>

<style>
  div {
    display: grid;
    gap: var(--space-2);
    padding: var(--space-1) var(--space-4);
    border-top: 1px solid var(--border);
  }

  .open {
    padding-bottom: var(--space-3);
  }
</style>
