<!-- A CASEVAC request as nine numbered lines, with its notes. -->
<script lang="ts">
  import CopyButton from "../controls/CopyButton.svelte";
  import ForeignText from "../controls/ForeignText.svelte";
  import type { CoordinateFormat, LatLon, NineLine } from "../node/api";
  import { asText, linesOf, NOT_GIVEN } from "./nine-line";

  let { request, at, format }: { request: NineLine; at: LatLon | null; format: CoordinateFormat } =
    $props();

  const lines = $derived(linesOf(request, at, format));
</script>

{#if request.title}<strong><ForeignText text={request.title} /></strong>{/if}
<ol data-testid="nine-line">
  {#each lines as { name, value }, index (index)}
    <li data-testid="nine-line-{index + 1}">
      <span class="number figures">{index + 1}</span>
      <span class="hint">{name}</span>
      <span class={value === NOT_GIVEN ? "missing" : "given"}>
        <ForeignText text={value} wrap />
      </span>
    </li>
  {/each}
</ol>
{#each request.notes as note, index (index)}
  <p data-testid="nine-line-note"><ForeignText text={note} wrap /></p>
{/each}
<CopyButton text={asText(request, lines)} label="Copy the nine-line" testid="nine-line-copy" />

<style>
  ol {
    display: grid;
    gap: var(--space-2);
    margin: 0;
    padding: 0;
  }

  li {
    display: grid;
    grid-template-columns: auto minmax(0, 1fr);
    column-gap: var(--space-3);
    line-height: 1.3;
  }

  .number {
    display: grid;
    grid-row: span 2;
    place-items: center;
    width: var(--space-5);
    height: var(--space-5);
    border: 1px solid var(--border-strong);
    border-radius: var(--radius);
    font-weight: 600;
  }

  .given {
    font-weight: 600;
  }

  .missing {
    color: var(--text-muted);
  }

  p {
    padding-left: var(--space-3);
    border-left: 2px solid var(--border-strong);
  }
</style>
