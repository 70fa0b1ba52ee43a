<!-- Takes the place of the map while a browser cannot reach the node, or is not signed in. -->
<script lang="ts">
  import KeyRound from "@lucide/svelte/icons/key-round";
  import Unplug from "@lucide/svelte/icons/unplug";
  import EmptyState from "../controls/EmptyState.svelte";
  import Screen from "../controls/Screen.svelte";
  import type { Failure } from "../node/api";

  let { failure }: { failure: Failure } = $props();
</script>

<Screen>
  <strong data-testid="disconnected">Not connected. This page shows no alerts.</strong>
  {#if failure.code === "wrongLogin"}
    <EmptyState
      icon={KeyRound}
      title="Open a new link to sign in"
      advice={failure.message}
      testid="signed-out"
    />
  {:else}
    <EmptyState
      icon={Unplug}
      title="Picket does not answer"
      advice="Check that Picket is running, and that your tunnel is open if you use one. This page keeps trying to connect."
      testid="reconnecting"
    />
  {/if}
</Screen>

<style>
  strong {
    display: block;
    padding: var(--space-5) var(--space-6);
    border-radius: var(--radius-large);
    background: var(--alarm);
    color: var(--on-alarm);
    font-size: var(--text-xl);
    text-align: center;
  }
</style>
