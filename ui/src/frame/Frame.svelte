<!-- Lays out the bar, the alerts, the side panel, the map and what floats over the map. -->
<script lang="ts">
  import { untrack } from "svelte";
  import EmergencyBanner from "../alerts/EmergencyBanner.svelte";
  import EmergencyButton from "../alerts/EmergencyButton.svelte";
  import ReceivedAlerts from "../alerts/ReceivedAlerts.svelte";
  import Bar from "../bar/Bar.svelte";
  import SoundNotice from "../browser/SoundNotice.svelte";
  import ChatToast from "../chat/ChatToast.svelte";
  import { rooms } from "../chat/rooms.svelte";
  import DemoCard from "../demo/DemoCard.svelte";
  import { selection } from "../details/selection.svelte";
  import ImportNews from "../files/ImportNews.svelte";
  import GoTo from "../goto/GoTo.svelte";
  import KeyNews from "../key/KeyNews.svelte";
  import FilterNotice from "../layers/FilterNotice.svelte";
  import MapView from "../map/MapView.svelte";
  import Invitation from "../mesh/Invitation.svelte";
  import Messages from "../messages/Messages.svelte";
  import type { Status } from "../node/api";
  import { IN_BROWSER } from "../node/platform";
  import ServerNews from "../servers/add/ServerNews.svelte";
  import AsideNews from "../settings/AsideNews.svelte";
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
  // Likewise, because a message for a room out of sight raises a toast.
  rooms.keepCurrent(() => status);

  $effect(() => {
    void view.selections;
    if (untrack(() => view.selected) !== null) panel.open = "contacts";
  });
</script>

<div class="frame">
  {#if !status.firstRun}<Bar {status} />{/if}
  <!-- Above the map rather than over it, so that an alert never hides the way to its sender. -->
  <section aria-label="Alerts">
    {#if status.emergency}<EmergencyBanner emergency={status.emergency} {status} />{/if}
    <ReceivedAlerts {status} />
  </section>
  <div class="body">
    {#if status.firstRun}
      <Welcome {status} />
    {:else}
      <Rail {status} />
      {#if tab}<SidePanel {tab} {status} />{/if}
    {/if}
    <main>
      <div class="map"><MapView /></div>
      {#if status.demo}<DemoCard />{/if}
      <div class="banners">
        {#if IN_BROWSER}<SoundNotice />{/if}
        <FilterNotice />
        <Messages notices={status.notices} />
        <AsideNews />
        <KeyNews />
        <ServerNews {status} />
        {#if !status.firstRun}
          <Invitation {status} />
          <ChatToast />
        {/if}
        <ImportNews layers={status.layers} />
      </div>
      {#if !status.firstRun && view.mapWorks}<GoTo {status} />{/if}
      {#if !status.firstRun}<EmergencyButton {status} />{/if}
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
    /* Below Go to. */
    inset: calc(var(--space-5) + var(--target) + var(--space-2)) 0 auto;
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: var(--space-2);
    width: min(40em, 75%);
    max-height: 45%;
    margin: auto;
    overflow-y: auto;
    pointer-events: none;
  }
</style>
