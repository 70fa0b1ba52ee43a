<!-- Shows, sets and clears the operator's position. -->
<script lang="ts">
  import Button from "../controls/Button.svelte";
  import { send } from "../messages/send";
  import type { CoordinateFormat, LatLon } from "../node/api";
  import { formatPosition } from "../position/format";
  import { parsePosition, positionOf } from "../position/parse";
  import PickButton from "../position/PickButton.svelte";
  import PositionInput from "../position/PositionInput.svelte";
  import { view } from "../state/view.svelte";

  let { saved, format }: { saved: LatLon | null; format: CoordinateFormat } = $props();

  let text = $state("");
  const reading = $derived(parsePosition(text));
  const typed = $derived(positionOf(reading));

  async function place(position: LatLon | null): Promise<boolean> {
    const placed = await send({ type: "setPosition", position });
    if (placed) text = "";
    return placed;
  }

  async function onsubmit(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    const position = typed;
    // Seeing it on the map is the best check of a typed position.
    if (position && (await place(position))) view.destination = { position };
  }
</script>

<form {onsubmit}>
  <div>
    <p class="figures" data-testid="own-position">
      {saved ? formatPosition(saved, format) : "Not set"}
    </p>
    {#if saved}
      <Button look="quiet" data-testid="position-clear" onclick={() => place(null)}>Clear</Button>
    {/if}
  </div>
  <PositionInput bind:text label="Your position"><PickButton onpick={place} /></PositionInput>
  {#if reading}
    <Button type="submit" look="primary" disabled={!typed} data-testid="position-save">
      Set position
    </Button>
  {/if}
</form>

<style>
  form {
    display: grid;
    gap: var(--space-2);
  }

  div {
    display: flex;
    align-items: center;
    justify-content: space-between;
    min-height: var(--target);
  }

  p {
    font-weight: 600;
  }
</style>
