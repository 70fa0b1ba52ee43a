<!-- The whole window: the frame while the node runs, and the reason when it does not. -->
<script lang="ts">
  import { alarms } from "./alerts/alarm.svelte";
  import Disconnected from "./browser/Disconnected.svelte";
  import { titleOf } from "./browser/title";
  import DoctorDialog from "./doctor/DoctorDialog.svelte";
  import DropOverlay from "./files/DropOverlay.svelte";
  import { refuseDrop } from "./frame/drop";
  import Frame from "./frame/Frame.svelte";
  import KeyDialogs from "./key/KeyDialogs.svelte";
  import LogDialog from "./log/LogDialog.svelte";
  import { viewer } from "./log/viewer.svelte";
  import NodeFailure from "./messages/NodeFailure.svelte";
  import { IN_BROWSER } from "./node/platform";
  import ServerDialogs from "./servers/add/ServerDialogs.svelte";
  import { node } from "./state/node.svelte";
  import Theme from "./theme/Theme.svelte";
  import WipeScreen from "./wipe/WipeScreen.svelte";
  import { wiping } from "./wipe/wiping.svelte";

  // The browser's menu offers Back and Reload. It is of use only for copying and pasting.
  function oncontextmenu(event: MouseEvent): void {
    const inField = event.target instanceof Element && event.target.matches("input, textarea");
    if (!inField && getSelection()?.type !== "Range") event.preventDefault();
  }

  $effect(() => {
    if (IN_BROWSER) document.title = titleOf(!node.failure && !wiping.begun, alarms().length);
  });
</script>

<svelte:window {oncontextmenu} ondragover={refuseDrop} ondrop={refuseDrop} />

<Theme theme={node.status?.display.theme ?? "dark"} />

{#if wiping.begun}
  <WipeScreen />
{:else if node.failure && node.isDisconnected}
  <Disconnected failure={node.failure} />
{:else if node.failure}
  <NodeFailure failure={node.failure} onretry={() => node.run()} />
{:else if node.status}
  <Frame status={node.status} />
  <DropOverlay />
  <KeyDialogs status={node.status} />
  <ServerDialogs status={node.status} />
{/if}
{#if !node.isDisconnected}
  <DoctorDialog />
  {#if viewer.lines}<LogDialog lines={viewer.lines} />{/if}
{/if}
