<!-- What has crossed the LAN link, and what it refused. -->
<script lang="ts">
  import Caution from "../controls/Caution.svelte";
  import ForeignText from "../controls/ForeignText.svelte";
  import Readings from "../controls/Readings.svelte";
  import type { LanStatus } from "../node/api";

  const COUNTERS = ["peers", "received", "sent", "refused"] as const;

  let { lan }: { lan: LanStatus } = $props();

  const protocol = $derived(
    lan.protobuf ? "TAK Protocol 1 (protobuf)" : "XML, as a peer reads nothing else",
  );
</script>

<dl>
  {#each COUNTERS as counter (counter)}
    <div>
      <dt class="hint">{counter}</dt>
      <dd class="figures" data-testid="lan-{counter}">{lan[counter].toLocaleString("en")}</dd>
    </div>
  {/each}
</dl>
<Readings readings={[{ name: "Protocol", value: protocol, testid: "lan-protocol" }]} />
{#if lan.lastRefusal}
  <Caution testid="lan-last-refusal">
    Last refused message: <ForeignText text={lan.lastRefusal} wrap />
  </Caution>
{/if}

<style>
  dl {
    display: flex;
    flex-wrap: wrap;
    gap: var(--space-2) var(--space-3);
  }

  div {
    flex: auto;
  }

  dt {
    text-transform: capitalize;
  }

  dd {
    font-size: var(--text-l);
    font-weight: 600;
  }
</style>
