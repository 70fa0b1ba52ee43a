<!-- The selected entity's symbol, name and age. -->
<script lang="ts">
  import { subtitle } from "../contacts/subtitle";
  import ForeignText from "../controls/ForeignText.svelte";
  import EntityIcon from "../map/symbols/EntityIcon.svelte";
  import type { Described } from "../node/api";
  import { now } from "../time/clock";
  import { formatDuration } from "../time/duration";

  let { summary, heard }: { summary: Described; heard: number } = $props();

  const age = $derived(formatDuration((now() - heard) / 1000));
</script>

<div class="heading">
  <EntityIcon icon={summary.icon} size={48} />
  <div class="words">
    <h3 data-testid="details-label"><ForeignText text={summary.label} wrap /></h3>
    <p><ForeignText text={subtitle(summary)} /></p>
    <p class="figures">
      {summary.own ? "Changed" : "Heard"} <span data-testid="details-age">{age} ago</span>
    </p>
  </div>
</div>

<style>
  .heading {
    display: flex;
    align-items: center;
    gap: var(--space-3);
  }

  .words {
    flex: 1;
    min-width: 0;
  }

  h3 {
    /* Three lines. */
    max-height: 3.9em;
    overflow: hidden;
    font-size: var(--text-l);
    line-height: 1.3;
  }

  p {
    color: var(--text-muted);
  }
</style>
