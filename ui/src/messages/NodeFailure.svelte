<!-- Fills the window when the node did not start, or stopped: an old picture must not look live. -->
<script lang="ts">
  import CircleAlert from "@lucide/svelte/icons/circle-alert";
  import RotateCw from "@lucide/svelte/icons/rotate-cw";
  import Button from "../controls/Button.svelte";
  import EmptyState from "../controls/EmptyState.svelte";
  import type { Failure, FailureCode } from "../node/api";

  const TITLES: Record<FailureCode, string> = {
    invalid: "Picket cannot start",
    listening: "Picket cannot start",
    noQrCode: "Picket cannot start",
    upstream: "Picket cannot start",
    wrongLogin: "Picket cannot start",
    secrets: "Picket cannot use its keys",
    settings: "Picket cannot use its settings",
    storage: "Picket cannot use its data folder",
    stopped: "Picket has stopped",
  };

  let { failure, onretry }: { failure: Failure; onretry: () => void } = $props();
</script>

<main>
  <h1 class="visually-hidden">Picket</h1>
  <div role="alert">
    <EmptyState
      icon={CircleAlert}
      title={TITLES[failure.code]}
      advice={failure.message}
      testid="node-failure"
    >
      <Button look="primary" icon={RotateCw} data-testid="node-retry" onclick={onretry}>
        Try again
      </Button>
    </EmptyState>
  </div>
</main>

<style>
  main {
    display: flex;
    height: 100%;
    overflow-y: auto;
  }

  div {
    margin: auto;
  }
</style>
