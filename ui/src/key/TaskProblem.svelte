<!-- Why the latest step in a key dialog failed. -->
<script lang="ts">
  import Caution from "../controls/Caution.svelte";
  import { sentence } from "../messages/sentence";
  import { mission } from "./mission.svelte";
</script>

{#if mission.problem}
  <div role="alert"><Caution testid="key-task-problem">{sentence(mission.problem)}</Caution></div>
{/if}
