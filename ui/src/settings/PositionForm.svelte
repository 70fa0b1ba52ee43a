<!-- Shows the operator's position, and without a fix sets and clears it. -->
<script lang="ts">
  import Button from "../controls/Button.svelte";
  import FixReadings from "../gps/FixReadings.svelte";
  import { send } from "../messages/send";
  import type { LatLon, Status } from "../node/api";
  import { formatPosition } from "../position/format";
  import { parsePosition, positionOf } from "../position/parse";
  import PickButton from "../position/PickButton.svelte";
  import PositionInput from "../position/PositionInput.svelte";
  import { view } from "../state/view.svelte";

  let { status }: { status: Status } = $props();

  const { position: saved, gps, display } = $derived(status);
  const tracking = $derived(gps.fix?.lost === false);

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
    <p class="position figures" data-testid="own-position">
      {saved ? formatPosition(saved, display.coordinates) : "Not set"}
    </p>
    {#if saved && !tracking}
      <Button look="quiet" data-testid="position-clear" onclick={() => place(null)}>Clear</Button>
    {/if}
  </div>
  {#if gps.receiver}<FixReadings {gps} units={display.units} />{/if}
  {#if !tracking}
    {#if gps.receiver && !gps.fix}
      <p class="hint">A position set by hand counts until there is a fix.</p>
    {/if}
    <PositionInput bind:text label="Your position"><PickButton onpick={place} /></PositionInput>
    {#if reading}
      <Button type="submit" look="primary" disabled={!typed} data-testid="position-save">
        Set position
      </Button>
    {/if}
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

  .position {
    font-weight: 600;
  }
</style>
