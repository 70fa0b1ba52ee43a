<!-- Fills the window from the start of a wipe until Picket quits, or says how it ended. -->
<script lang="ts">
  import Eraser from "@lucide/svelte/icons/eraser";
  import RotateCw from "@lucide/svelte/icons/rotate-cw";
  import TriangleAlert from "@lucide/svelte/icons/triangle-alert";
  import Button from "../controls/Button.svelte";
  import EmptyState from "../controls/EmptyState.svelte";
  import Screen from "../controls/Screen.svelte";
  import { sentence } from "../messages/sentence";
  import { HOST_LAPTOP, IN_BROWSER } from "../node/platform";
  import { wiping } from "./wiping.svelte";
</script>

<Screen>
  {#if wiping.end === "done"}
    <EmptyState
      icon={Eraser}
      title="Picket is wiped, and has quit"
      advice="This page shows no alerts. You can close it. Files that this browser has downloaded are still there."
      testid="wipe-done"
    />
  {:else if wiping.end === "unknown"}
    <EmptyState
      icon={TriangleAlert}
      title="The wipe is not confirmed"
      advice="The connection closed before Picket answered, and this page shows no alerts. To be sure, run “picketd wipe” on {HOST_LAPTOP}."
      testid="wipe-unconfirmed"
    />
  {:else if wiping.problem}
    <EmptyState
      icon={TriangleAlert}
      title="The wipe is not complete"
      advice={`${sentence(wiping.problem)}\n\nSome of your keys or history are still on ${HOST_LAPTOP}. Picket has stopped, and sends nothing.`}
      testid="wipe-failure"
    >
      <Button look="primary" icon={RotateCw} data-testid="wipe-retry" onclick={() => wiping.run()}>
        Wipe what is left
      </Button>
    </EmptyState>
  {:else}
    <EmptyState
      icon={Eraser}
      title="Wiping {HOST_LAPTOP}…"
      advice="Picket quits when it is done. If the keychain asks for its password, type it{IN_BROWSER
        ? ' on that computer'
        : ''}."
      testid="wipe-busy"
    />
  {/if}
</Screen>
