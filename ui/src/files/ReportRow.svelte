<!-- What one file added and what was left out of it, or why it changed nothing. -->
<script lang="ts">
  import CircleAlert from "@lucide/svelte/icons/circle-alert";
  import CircleCheck from "@lucide/svelte/icons/circle-check";
  import Layers from "@lucide/svelte/icons/layers";
  import Scan from "@lucide/svelte/icons/scan";
  import Button from "../controls/Button.svelte";
  import ForeignText from "../controls/ForeignText.svelte";
  import { panel } from "../frame/panel.svelte";
  import { showExtent } from "../layers/extent";
  import RemoveImport from "../layers/RemoveImport.svelte";
  import { sentence } from "../messages/sentence";
  import type { LayerStatus, Skipped } from "../node/api";
  import { view } from "../state/view.svelte";
  import type { Report } from "./imports.svelte";

  /** A package may bring dozens of maps, which the Layers panel lists. */
  const MOST_NAMED = 4;

  /** `layers` are those that it brought. */
  let { report, layers }: { report: Report; layers: LayerStatus[] } = $props();

  const { file, outcome } = $derived(report);
  const sets = $derived(layers.flatMap((layer) => (layer.visible ? layer.sets : [])));

  function addition(added: string[]): string {
    const more = added.length > MOST_NAMED ? [`and ${added.length - MOST_NAMED} more`] : [];
    return `Added ${[...added.slice(0, MOST_NAMED), ...more].join("; ")}.`;
  }

  function omission({ what, why, count }: Skipped): string {
    return sentence(`skipped ${what}${count > 1 ? ` and ${count - 1} more` : ""}: ${why}`);
  }
</script>

<li data-testid="import-report" data-file={file}>
  {#if outcome.type === "added"}
    <CircleCheck size={16} color="var(--ok)" />
  {:else}
    <CircleAlert size={16} color="var(--danger)" />
  {/if}
  <strong><ForeignText text={file} /></strong>
  {#if outcome.type === "added"}
    {@const { bounds } = outcome}
    {#if bounds && view.mapWorks}
      <Button
        look="quiet"
        icon={Scan}
        aria-label="Zoom to {file}"
        data-testid="import-zoom"
        onclick={() => showExtent(bounds, sets)}
      >
        Zoom to
      </Button>
    {:else}
      <Button look="quiet" icon={Layers} onclick={() => panel.show("layers")}>Layers</Button>
    {/if}
    <RemoveImport {layers} testid="import-remove" />
    <p><ForeignText text={addition(outcome.added)} wrap /></p>
    {#each outcome.skipped as skipped, index (index)}
      <p class="hint" data-testid="import-skipped"><ForeignText text={omission(skipped)} wrap /></p>
    {/each}
  {:else}
    <p><ForeignText text="{sentence(outcome.why)} Nothing was changed." wrap /></p>
  {/if}
</li>

<style>
  li {
    display: grid;
    grid-template-columns: auto minmax(0, 1fr) auto auto;
    grid-template-rows: minmax(var(--target), auto);
    align-items: center;
    padding: 0 var(--space-1) var(--space-2) var(--space-3);
    border-top: 1px solid var(--border);
  }

  strong,
  p {
    padding-inline: var(--space-2);
  }

  strong {
    font-weight: 600;
  }

  p {
    grid-column: 2 / -1;
  }
</style>
