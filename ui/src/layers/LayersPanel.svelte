<!-- The maps and imports, what the map shows of the picture, and the way out to a file. -->
<script lang="ts">
  import FileUp from "@lucide/svelte/icons/file-up";
  import Globe from "@lucide/svelte/icons/globe";
  import Layers from "@lucide/svelte/icons/layers";
  import Button from "../controls/Button.svelte";
  import ButtonRow from "../controls/ButtonRow.svelte";
  import EmptyState from "../controls/EmptyState.svelte";
  import ExplainedSwitch from "../controls/ExplainedSwitch.svelte";
  import Section from "../controls/Section.svelte";
  import ExportForm from "../files/ExportForm.svelte";
  import { imports } from "../files/imports.svelte";
  import type { Status } from "../node/api";
  import Cache from "./Cache.svelte";
  import DownloadForm from "./download/DownloadForm.svelte";
  import { plan } from "./download/plan.svelte";
  import Filters from "./Filters.svelte";
  import LayerCard from "./LayerCard.svelte";
  import { showing } from "./showing.svelte";
  import SourceDialog from "./SourceDialog.svelte";

  let { status }: { status: Status } = $props();

  let adding = $state(false);

  const { layers } = $derived(status);
  const topFirst = $derived([...layers].reverse());
  const maps = $derived(topFirst.filter(({ kind }) => kind.type !== "overlay"));
  const overlays = $derived(topFirst.filter(({ kind }) => kind.type === "overlay"));
  const planned = $derived(layers.find(({ id }) => id === plan.layer));
</script>

{#if planned}
  <DownloadForm layer={planned} />
{:else}
  <Section>
    <ButtonRow>
      <Button icon={FileUp} data-testid="layers-import" onclick={() => imports.pick()}>
        Import…
      </Button>
      <Button icon={Globe} data-testid="layers-add-source" onclick={() => (adding = true)}>
        Add online map…
      </Button>
    </ButtonRow>
    {#if layers.length === 0}
      <EmptyState
        icon={Layers}
        title="Only the world outline so far"
        advice="Drop a map (MBTiles, PMTiles or an ATAK map source) on the window, or a data package, KML, GPX or GeoJSON file."
        testid="layers-empty"
      />
    {/if}
  </Section>
  {#if overlays.length > 0}
    <Section title="Markers and shapes">
      {#each overlays as layer (layer.id)}<LayerCard {layer} {layers} />{/each}
    </Section>
  {/if}
  {#if maps.length > 0}
    <Section title="Maps, top first">
      {#each maps as layer, at (layer.id)}
        <LayerCard {layer} {layers} above={maps[at - 1]} below={maps[at + 1]} />
      {/each}
      {#if maps.some(({ kind }) => kind.type === "online")}<Cache />{/if}
    </Section>
  {/if}
  <Section title="On the map" id="filters">
    <ExplainedSwitch
      label="MGRS grid"
      on={showing.grid}
      onchange={(on) => showing.setGrid(on)}
      testid="grid-switch"
    >
      From zones down to 100 m squares, by zoom.
    </ExplainedSwitch>
    <Filters teams={status.choices.teams} />
  </Section>
  <Section title="Export"><ExportForm /></Section>
{/if}

{#if adding}<SourceDialog onclose={() => (adding = false)} />{/if}
