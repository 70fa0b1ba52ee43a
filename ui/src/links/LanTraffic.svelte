<!-- What has crossed the LAN link, and what it refused. -->
<script lang="ts">
  import Caution from "../controls/Caution.svelte";
  import ForeignText from "../controls/ForeignText.svelte";
  import Readings from "../controls/Readings.svelte";
  import type { LanStatus } from "../node/api";
  import Counters from "./Counters.svelte";

  let { lan }: { lan: LanStatus } = $props();

  const { peers, received, sent, refused } = $derived(lan);
  const protocol = $derived(
    lan.protobuf ? "TAK Protocol 1 (protobuf)" : "XML, as a peer reads nothing else",
  );
</script>

<Counters counts={{ peers, received, sent, refused }} testid="lan" />
<Readings readings={[{ name: "Protocol", value: protocol, testid: "lan-protocol" }]} />
{#if lan.lastRefusal}
  <Caution testid="lan-last-refusal">
    Last refused message: <ForeignText text={lan.lastRefusal} wrap />
  </Caution>
{/if}
