<!-- Fills the window from the start of a wipe until Picket quits, or says what is left. -->
<script lang="ts">
  import Eraser from "@lucide/svelte/icons/eraser";
  import RotateCw from "@lucide/svelte/icons/rotate-cw";
  import TriangleAlert from "@lucide/svelte/icons/triangle-alert";
  import Button from "../controls/Button.svelte";
  import EmptyState from "../controls/EmptyState.svelte";
  import Screen from "../controls/Screen.svelte";
  import { sentence } from "../messages/sentence";
  import { wiping } from "./wiping.svelte";
</script>

<Screen>
  {#if wiping.problem}
    <EmptyState
      icon={TriangleAlert}
      title="The wipe is not complete"
      advice={`${sentence(wiping.problem)}\n\nSome of your keys or history are still on this laptop. Picket has stopped, and sends nothing.`}
      testid="wipe-failure"
    >
      <Button look="primary" icon={RotateCw} data-testid="wipe-retry" onclick={() => wiping.run()}>
        Wipe what is left
      </Button>
    </EmptyState>
  {:else}
    <EmptyState
      icon={Eraser}
      title="Wiping this laptop…"
      advice="Picket quits when it is done. If the keychain asks for its password, type it."
      testid="wipe-busy"
    />
  {/if}
</Screen>
