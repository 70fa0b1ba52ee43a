<!-- A box for typing a position, with what it was taken to mean, and a way to click the map. -->
<script lang="ts">
  import Check from "@lucide/svelte/icons/check";
  import Crosshair from "@lucide/svelte/icons/crosshair";
  import TriangleAlert from "@lucide/svelte/icons/triangle-alert";
  import { onDestroy } from "svelte";
  import Button from "../controls/Button.svelte";
  import TextInput from "../controls/TextInput.svelte";
  import type { LatLon } from "../node/api";
  import { view, type Pick } from "../state/view.svelte";
  import { formatPosition } from "./format";
  import { parsePosition } from "./parse";
  import type { Understood } from "./reading";

  let { text = $bindable(), onpick }: { text: string; onpick: (at: LatLon) => void } = $props();
  const previewId = $props.id();

  const pick: Pick = {
    prompt: "Click where you are",
    done: (position) => position && onpick(position),
  };
  const picking = $derived(view.pick === pick);
  const reading = $derived(parsePosition(text));

  // In DMS whatever was typed, because its letters give away a forgotten minus sign.
  function preview({ position, square = 1 }: Understood): string {
    const place = formatPosition(position, "dms");
    return square > 1 ? `${place}, centre of a ${square} m square` : place;
  }

  onDestroy(() => {
    if (view.pick === pick) view.pick = null;
  });
</script>

<div class="entry">
  <TextInput
    bind:value={text}
    placeholder="Lat, lon or MGRS"
    maxlength={100}
    aria-label="Your position"
    aria-describedby={previewId}
    aria-invalid={reading !== null && "problem" in reading}
    data-testid="position-input"
  />
  {#if view.mapWorks}
    <Button
      icon={Crosshair}
      aria-pressed={picking}
      data-testid="position-pick"
      onclick={() => (view.pick = picking ? null : pick)}
    >
      Click map
    </Button>
  {/if}
</div>
<p id={previewId} class="hint figures" aria-live="polite" data-testid="position-preview">
  {#if reading === null}
    Decimal degrees, degrees and minutes, DMS or MGRS.
  {:else if "problem" in reading}
    <TriangleAlert size={16} color="var(--warning)" />{reading.problem}
  {:else}
    <Check size={16} color="var(--ok)" />{preview(reading)}
  {/if}
</p>

<style>
  .entry,
  p {
    display: flex;
    gap: var(--space-2);
  }
</style>
