<!-- Files that are being read, and what came of those that have been. -->
<script lang="ts">
  import DismissButton from "../controls/DismissButton.svelte";
  import StatusLine from "../controls/StatusLine.svelte";
  import { counted } from "../layers/words";
  import type { LayerStatus } from "../node/api";
  import { imports } from "./imports.svelte";
  import ReportRow from "./ReportRow.svelte";

  let { layers }: { layers: LayerStatus[] } = $props();

  /** An import that has been removed has nothing left to report. */
  const rows = $derived(
    imports.reports.flatMap((report) => {
      const { outcome } = report;
      if (outcome.type === "failed") return { report, brought: [] };
      const brought = layers.filter((layer) => layer.import === outcome.import);
      return brought.length > 0 ? { report, brought } : [];
    }),
  );
  const failed = $derived(rows.filter(({ brought }) => brought.length === 0).length);
  const title = $derived.by(() => {
    if (failed === rows.length) return `Could not import ${counted(failed, "file")}`;
    const all = counted(rows.length, "file");
    return failed > 0 ? `Imported ${rows.length - failed} of ${all}` : `Imported ${all}`;
  });
</script>

{#if imports.reading > 0}
  <div class="reading" role="status">
    <StatusLine tone="pending" text="Reading the files…" testid="import-reading" />
  </div>
{/if}
{#if rows.length > 0}
  <section class={{ failed: failed > 0 }} data-testid="import-news" data-covers-map>
    <header>
      <h2 aria-live="polite">{title}</h2>
      <DismissButton testid="import-dismiss" onclick={() => (imports.reports = [])} />
    </header>
    <ul>
      {#each rows as { report, brought } (report)}<ReportRow {report} layers={brought} />{/each}
    </ul>
  </section>
{/if}

<style>
  .reading,
  section {
    border: 1px solid var(--accent);
    border-radius: var(--radius);
    background: var(--surface-raised);
    pointer-events: auto;
  }

  .reading {
    justify-self: center;
    padding: var(--space-2) var(--space-3);
  }

  .failed {
    border-color: var(--warning);
  }

  header {
    display: flex;
    align-items: center;
    justify-content: space-between;
    padding: 0 var(--space-1) 0 var(--space-3);
  }

  ul {
    max-height: 30vh;
    overflow-y: auto;
  }
</style>
