<!-- The list or, while an entity is selected, its details. The focus goes along between them. -->
<script lang="ts">
  import { tick } from "svelte";
  import DetailsPane from "../details/DetailsPane.svelte";
  import DeletedMarkers from "../marks/restore/DeletedMarkers.svelte";
  import TypedMarker from "../marks/TypedMarker.svelte";
  import type { Status } from "../node/api";
  import type { Entity } from "../state/picture";
  import { view } from "../state/view.svelte";
  import Directory from "./Directory.svelte";
  import LastKnownPeople from "./LastKnownPeople.svelte";

  let { status }: { status: Status } = $props();

  let directory: Directory | undefined = $state();
  let details: DetailsPane | undefined = $state();

  async function open(entity: Entity): Promise<void> {
    view.select(entity.summary.uid);
    await tick();
    details?.focus();
  }

  async function close(): Promise<void> {
    view.select(null);
    await tick();
    directory?.focus();
  }
</script>

{#if view.selected === null}
  <Directory bind:this={directory} {status} onopen={open} />
  <div>
    <LastKnownPeople />
    <DeletedMarkers mode={status.mode} />
    <TypedMarker />
  </div>
{:else}
  <DetailsPane bind:this={details} {status} onclose={close} />
{/if}

<style>
  div {
    margin-top: auto;
  }
</style>
