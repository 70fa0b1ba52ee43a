<!-- A box for typing a position, with what it was taken to mean. Its children are buttons. -->
<script lang="ts">
  import Check from "@lucide/svelte/icons/check";
  import TriangleAlert from "@lucide/svelte/icons/triangle-alert";
  import type { Snippet } from "svelte";
  import Button from "../controls/Button.svelte";
  import TextInput from "../controls/TextInput.svelte";
  import { formatPosition } from "./format";
  import { parsePosition } from "./parse";
  import type { Understood } from "./reading";

  interface Props {
    text: string;
    label: string;
    id?: string;
    testid?: string;
    children: Snippet;
  }

  let { text = $bindable(), label, id, testid = "position-input", children }: Props = $props();
  const previewId = $props.id();

  const reading = $derived(parsePosition(text));

  // In DMS whatever was typed, because its letters give away a forgotten minus sign.
  function preview({ position, square = 1 }: Understood): string {
    const place = formatPosition(position, "dms");
    return square > 1 ? `${place}, centre of a ${square} m square` : place;
  }
</script>

<div class="entry">
  <TextInput
    {id}
    bind:value={text}
    placeholder="Lat, lon, MGRS or UTM"
    maxlength={100}
    aria-label={label}
    aria-describedby={previewId}
    aria-invalid={reading !== null && "problem" in reading}
    data-testid={testid}
  />
  {@render children()}
</div>
<p id={previewId} class="hint figures" aria-live="polite" data-testid="position-preview">
  {#if reading === null}
    Decimal, degrees and minutes, DMS, MGRS or UTM.
  {:else if "problem" in reading}
    <TriangleAlert size={16} color="var(--warning)" />{reading.problem}
  {:else}
    <Check size={16} color="var(--ok)" />{preview(reading)}
  {/if}
</p>
{#if reading && "problem" in reading}
  {#each reading.candidates ?? [] as { position, meaning }, index (index)}
    <Button
      data-testid="position-candidate"
      onclick={() => (text = formatPosition(position, "decimal"))}
    >
      {meaning}
    </Button>
  {/each}
{/if}

<style>
  .entry,
  p {
    display: flex;
    gap: var(--space-2);
  }
</style>
