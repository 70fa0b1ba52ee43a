<!-- Removes all that one import brought, after saying what that is. -->
<script lang="ts">
  import ConfirmButton from "../controls/ConfirmButton.svelte";
  import type { LayerStatus } from "../node/api";
  import { change } from "./change";
  import { areasOf, counted } from "./words";

  /** The layers of the import. */
  let { layers, testid }: { layers: LayerStatus[]; testid: string } = $props();

  const first = $derived(layers[0]);
  const areas = $derived(layers.flatMap(areasOf));
</script>

{#if first}
  <ConfirmButton
    verb="Remove"
    noun={first.file === null ? "map" : "import"}
    name={first.file ?? first.name}
    {testid}
    onconfirm={() => change({ type: "removeImport", import: first.import })}
  >
    {layers.length > 1 ? `All ${layers.length} layers that it brought go` : "It goes"} from the map.
    {#if areas.length > 0}Picket also deletes {counted(areas.length, "downloaded area")}.{/if}
    {#if first.file !== null}Your own file stays where it is.{/if}
  </ConfirmButton>
{/if}
