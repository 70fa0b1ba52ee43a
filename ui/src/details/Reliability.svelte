<!-- Why the selected entity may not be what it seems, or not where it is shown. -->
<script lang="ts">
  import Caution from "../controls/Caution.svelte";
  import ForeignText from "../controls/ForeignText.svelte";
  import type { EntityReport } from "../node/api";
  import type { Entity } from "../state/picture";
  import { now } from "../time/clock";
  import { formatDuration } from "../time/duration";
  import UnverifiedMark from "../trust/UnverifiedMark.svelte";
  import { UNVERIFIED_MEANS } from "../trust/words";
  import { formatClockOffset } from "../units/measures";

  let { entity, details }: { entity: Entity; details: EntityReport | null } = $props();

  const { summary, heard } = $derived(entity);
</script>

{#if summary.lastKnown}
  <Caution testid="details-last-known">
    Last known position, {formatDuration((now() - heard) / 1000, 1)} old. They may have moved. It stays
    until they report again or you clear it.
  </Caution>
{:else if summary.stale}
  <Caution testid="details-stale">Stale: its last report has run out.</Caution>
{/if}
{#if details?.clockOffset}
  <Caution testid="details-clock">
    Wrong clock: {formatClockOffset(details.clockOffset)} yours.
  </Caution>
{/if}
{#if summary.unverified}
  <div class="hint" data-testid="details-unverified">
    <UnverifiedMark testid="details-unverified-mark" />
    <ForeignText text="{UNVERIFIED_MEANS}{details ? ` It came by ${details.link}.` : ''}" wrap />
  </div>
{/if}
