<!-- The link that a received message came by, and whether anybody could have sent it. -->
<script lang="ts">
  import ForeignText from "../controls/ForeignText.svelte";
  import type { Evidence } from "../node/api";
  import UnverifiedMark from "../trust/UnverifiedMark.svelte";

  let { evidence }: { evidence: Evidence } = $props();
</script>

{#if evidence.unverified}<UnverifiedMark testid="message-unverified" /> ·{/if}
{#if evidence.link !== null}
  <span data-testid="message-link"><ForeignText text="by {evidence.link}" /></span> ·
{/if}

<style>
  span {
    min-width: 0;
    font-variant-numeric: normal;
  }
</style>
