<!-- Lays out the bar, the side panel, the map and what floats over the map. -->
<script lang="ts">
  import Bar from "../bar/Bar.svelte";
  import { selection } from "../details/selection.svelte";
  import MapView from "../map/MapView.svelte";
  import Messages from "../messages/Messages.svelte";
  import type { Status } from "../node/api";
  import { view } from "../state/view.svelte";
  import Welcome from "../welcome/Welcome.svelte";
  import { panel } from "./panel.svelte";
  import Rail from "./Rail.svelte";
  import SidePanel from "./SidePanel.svelte";
  import { TABS } from "./tabs";

  let { status }: { status: Status } = $props();

  const tab = $derived(TABS.find(({ id }) => id === panel.open));

  // Here rather than in the panel, because the map draws the trail while the panel is collapsed.
  selection.keepCurrent(() => status.position);

  $effect(() => {
    if (view.selected !== null) panel.open = "contacts";
  });
</script>

<div class="frame">
  {#if !status.firstRun}<Bar {status} />{/if}
  <div class="body">
    {#if status.firstRun}
      <Welcome {status} />
    {:else}
      <Rail />
      {#if tab}<SidePanel {tab} {status} />{/if}
    {/if}
    <main>
      <div class="map"><MapView /></div>
      <div class="banners"><Messages notices={status.notices} /></div>
    </main>
  </div>
</div>

<style>
  .frame {
    display: flex;
    flex-direction: column;
    height: 100%;
  }

  .body {
    display: flex;
    flex: 1;
    min-height: 0;
  }

  main {
    position: relative;
    flex: 1;
    min-width: 0;
  }

  .map {
    position: absolute;
    inset: 0;
    isolation: isolate;
  }

  .banners {
    position: absolute;
    inset: var(--space-3) 0 auto;
    display: grid;
    gap: var(--space-2);
    width: min(40em, 75%);
    max-height: 50%;
    margin: auto;
    overflow-y: auto;
  }
</style>
