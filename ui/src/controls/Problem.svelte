<!-- Why a step failed, in the node's words. With no cause, it is not there. -->
<script lang="ts">
  import { sentence } from "../messages/sentence";
  import Caution from "./Caution.svelte";
  import ForeignText from "./ForeignText.svelte";

  let { cause, testid }: { cause: string | null; testid: string } = $props();
</script>

{#if cause}
  <div role="alert"><Caution {testid}><ForeignText text={sentence(cause)} wrap /></Caution></div>
{/if}
