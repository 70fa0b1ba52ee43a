<!-- The selected entity's symbol and name. -->
<script lang="ts">
  import { subtitle } from "../contacts/subtitle";
  import ForeignText from "../controls/ForeignText.svelte";
  import EntityIcon from "../map/symbols/EntityIcon.svelte";
  import type { Summary } from "../node/api";

  let { summary }: { summary: Summary } = $props();
</script>

<div class="heading">
  <EntityIcon icon={summary.icon} size={40} />
  <div class="words">
    <h3 data-testid="details-label"><ForeignText text={summary.label} wrap /></h3>
    <p><ForeignText text={subtitle(summary)} /></p>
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
