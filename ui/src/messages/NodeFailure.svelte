<!-- Fills the window when the node did not start, or stopped: an old picture must not look live. -->
<script lang="ts">
  import CircleAlert from "@lucide/svelte/icons/circle-alert";
  import RotateCw from "@lucide/svelte/icons/rotate-cw";
  import Button from "../controls/Button.svelte";
  import ButtonRow from "../controls/ButtonRow.svelte";
  import EmptyState from "../controls/EmptyState.svelte";
  import Problem from "../controls/Problem.svelte";
  import Screen from "../controls/Screen.svelte";
  import CheckButton from "../doctor/CheckButton.svelte";
  import LogButton from "../log/LogButton.svelte";
  import type { Failure, FailureCode } from "../node/api";
  import { aside } from "../settings/aside.svelte";
  import AsideNews from "../settings/AsideNews.svelte";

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

<Screen>
  <EmptyState
    icon={CircleAlert}
    title={TITLES[failure.code]}
    advice={failure.message}
    testid="node-failure"
  >
    <ButtonRow>
      <Button look="primary" icon={RotateCw} data-testid="node-retry" onclick={onretry}>
        Try again
      </Button>
      {#if failure.code === "settings"}
        <Button data-testid="node-set-aside" onclick={() => aside.startAfresh()}>
          Set it aside and start afresh
        </Button>
      {/if}
      <CheckButton />
      <LogButton />
    </ButtonRow>
    {#if failure.code === "settings"}
      <p class="hint">Setting the file aside only renames it. Your keys and history stay.</p>
      <Problem cause={aside.problem} testid="node-aside-problem" />
    {/if}
    <AsideNews />
  </EmptyState>
</Screen>
