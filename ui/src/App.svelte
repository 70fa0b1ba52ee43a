<!-- The whole window: the frame while the node runs, and the reason when it does not. -->
<script lang="ts">
  import Frame from "./frame/Frame.svelte";
  import KeyDialogs from "./key/KeyDialogs.svelte";
  import NodeFailure from "./messages/NodeFailure.svelte";
  import { node } from "./state/node.svelte";
  import Theme from "./theme/Theme.svelte";

  // The browser's menu offers Back and Reload. It is of use only for copying and pasting.
  function oncontextmenu(event: MouseEvent): void {
    const inField = event.target instanceof Element && event.target.matches("input, textarea");
    if (!inField && getSelection()?.type !== "Range") event.preventDefault();
  }

  // Left to itself, the browser would leave the page for a dropped link or file.
  function keepPage(event: DragEvent): void {
    const inField = event.target instanceof Element && event.target.matches(":read-write");
    if (!inField || event.dataTransfer?.types.includes("Files")) event.preventDefault();
  }
</script>

<svelte:window {oncontextmenu} ondragover={keepPage} ondrop={keepPage} />

<Theme theme={node.status?.display.theme ?? "dark"} />

{#if node.failure}
  <NodeFailure failure={node.failure} onretry={() => node.run()} />
{:else if node.status}
  <Frame status={node.status} />
  <KeyDialogs status={node.status} />
{/if}
