<!-- Adds an online map by the address of its tiles. -->
<script lang="ts">
  import { giveWayToAlarms } from "../alerts/alarm.svelte";
  import Button from "../controls/Button.svelte";
  import Dialog from "../controls/Dialog.svelte";
  import Form from "../controls/Form.svelte";
  import Pair from "../controls/Pair.svelte";
  import Problem from "../controls/Problem.svelte";
  import TextField from "../controls/TextField.svelte";
  import { changeLayers } from "../node/calls";
  import { asFailure } from "../node/client";

  const DEEPEST_ZOOM = 24;

  let { onclose }: { onclose: () => void } = $props();
  const form = $props.id();

  let url = $state("");
  let name = $state("");
  let zoom = $state("18");
  let credit = $state("");
  let problem: string | null = $state(null);
  let busy = $state(false);

  giveWayToAlarms(() => onclose());

  async function onsubmit(): Promise<void> {
    const maxZoom = Number(zoom);
    if (!/^\d+$/.test(zoom.trim()) || maxZoom > DEEPEST_ZOOM) {
      problem = `give the last zoom as a number from 0 to ${DEEPEST_ZOOM}`;
      return;
    }
    busy = true;
    try {
      const words = { name: name.trim(), url: url.trim(), attribution: credit.trim() || null };
      await changeLayers({ type: "addSource", maxZoom, ...words });
      onclose();
    } catch (error) {
      problem = asFailure(error).message;
    }
    busy = false;
  }
</script>

<Dialog title="Add an online map" testid="source-dialog" {onclose}>
  <Form id={form} {onsubmit}>
    <TextField
      label={"The address of its tiles, with {z}, {x} and {y}"}
      placeholder={"https://tiles.example/{z}/{x}/{y}.png"}
      bind:value={url}
      testid="source-url"
    />
    <Pair>
      <TextField label="Name (optional)" bind:value={name} testid="source-name" />
      <TextField label="Last zoom" inputmode="numeric" bind:value={zoom} testid="source-zoom" />
    </Pair>
    <TextField label="Credit to show (optional)" bind:value={credit} testid="source-credit" />
    <p class="hint">
      Its server learns where you look, in Listen too. For an ATAK map source file, use Import.
    </p>
    <Problem cause={problem} testid="source-problem" />
  </Form>
  {#snippet actions()}
    <Button
      type="submit"
      {form}
      look="primary"
      disabled={busy || url.trim() === ""}
      data-testid="source-submit"
    >
      Add and show
    </Button>
  {/snippet}
</Dialog>
