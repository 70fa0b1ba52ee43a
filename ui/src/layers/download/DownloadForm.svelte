<!-- Picks the zooms of an area, says what it would take, and starts the download. -->
<script lang="ts">
  import SquareDashed from "@lucide/svelte/icons/square-dashed";
  import { onDestroy, untrack } from "svelte";
  import Button from "../../controls/Button.svelte";
  import ButtonRow from "../../controls/ButtonRow.svelte";
  import Field from "../../controls/Field.svelte";
  import ForeignText from "../../controls/ForeignText.svelte";
  import Form from "../../controls/Form.svelte";
  import Pair from "../../controls/Pair.svelte";
  import Problem from "../../controls/Problem.svelte";
  import Section from "../../controls/Section.svelte";
  import Select from "../../controls/Select.svelte";
  import TextField from "../../controls/TextField.svelte";
  import { panel } from "../../frame/panel.svelte";
  import type { Estimate, LayerStatus } from "../../node/api";
  import { estimate } from "../../node/calls";
  import { asFailure } from "../../node/client";
  import { change } from "../change";
  import { areasOf, counted, formatBytes, zoomsOf } from "../words";
  import { plan } from "./plan.svelte";

  /** What a zoom is good for, up to that zoom. */
  const SCALES: [number, string][] = [
    [3, "world"],
    [6, "country"],
    [10, "region"],
    [13, "town"],
    [16, "paths"],
    [Infinity, "buildings"],
  ];
  /** Enough to walk by. */
  const USUAL_ZOOM = 15;

  let { layer }: { layer: LayerStatus } = $props();

  const id = $derived(layer.id);
  const [first, last] = untrack(() => zoomsOf(layer));
  const options = Array.from({ length: last - first + 1 }, (_, index) => {
    const zoom = first + index;
    return { name: `${zoom} · ${SCALES.find(([most]) => zoom <= most)?.[1]}`, value: `${zoom}` };
  });

  let name = $state(untrack(() => `Area ${areasOf(layer).length + 1}`));
  let from = $state(`${first}`);
  let to = $state(`${Math.max(first, Math.min(last, USUAL_ZOOM))}`);
  let cost: Estimate | null = $state.raw(null);
  let busy = $state(false);

  const area = $derived.by(() => {
    const [minZoom, maxZoom] = [Math.min(+from, +to), Math.max(+from, +to)];
    return plan.bounds && { bounds: plan.bounds, minZoom, maxZoom };
  });

  $effect(() => {
    cost = null;
    if (!area) return;
    let wanted = true;
    void estimate(id, area)
      .catch((error: unknown) => ({ tiles: 0, bytes: 0, refusal: asFailure(error).message }))
      .then((answer) => wanted && (cost = answer));
    return () => (wanted = false);
  });

  onDestroy(() => plan.close());

  function close(): void {
    plan.close();
    void panel.show("layers");
  }

  async function onsubmit(): Promise<void> {
    if (!area) return;
    busy = true;
    if (await change({ type: "download", layer: id, name: name.trim() || "Area", area })) close();
    busy = false;
  }
</script>

<Section>
  <Form {onsubmit}>
    <div>
      <h3>Download an area</h3>
      <p class="hint"><ForeignText text={layer.name} /></p>
    </div>
    <Button icon={SquareDashed} data-testid="download-draw" onclick={() => plan.draw(id)}>
      {plan.bounds ? "Draw the box again" : "Draw the box"}
    </Button>
    <Pair>
      <Field label="From zoom">
        {#snippet children(id)}
          <Select {id} label="From zoom" {options} bind:value={from} testid="download-from" />
        {/snippet}
      </Field>
      <Field label="To zoom">
        {#snippet children(id)}
          <Select {id} label="To zoom" {options} bind:value={to} testid="download-to" />
        {/snippet}
      </Field>
    </Pair>
    <TextField label="Name" bind:value={name} testid="download-name" />
    <p class="figures" role="status" data-testid="download-estimate">
      {#if !area}
        Click two opposite corners on the map.
      {:else if !cost}
        Counting…
      {:else if cost.tiles > 0}
        <strong>{counted(cost.tiles, "tile")}, about {formatBytes(cost.bytes)}</strong>
      {/if}
    </p>
    <Problem cause={cost?.refusal ?? null} testid="download-refusal" />
    <ButtonRow>
      <Button data-testid="download-close" onclick={close}>Cancel</Button>
      <Button
        type="submit"
        look="primary"
        disabled={busy || cost?.refusal !== null}
        data-testid="download-start"
      >
        Download
      </Button>
    </ButtonRow>
    <p class="hint">
      Each further zoom takes four times the tiles. Check that the map's owner allows downloading.
    </p>
  </Form>
</Section>

<style>
  strong {
    font-weight: 600;
  }
</style>
