<!-- Fetches the key for as long as it is on screen. At night it first warns of the glare. -->
<script lang="ts">
  import Button from "../controls/Button.svelte";
  import Dialog from "../controls/Dialog.svelte";
  import type { Theme } from "../node/api";
  import { revealKey } from "../node/calls";
  import { asFailure } from "../node/client";
  import { sentence } from "../messages/sentence";
  import KeyScreen from "./KeyScreen.svelte";
  import { mission } from "./mission.svelte";

  let { theme }: { theme: Theme } = $props();

  let warned = $state(false);
  const glaring = $derived(theme === "night" && !warned);

  function onclose(): void {
    mission.begin(null);
  }
</script>

{#if glaring}
  <Dialog title="The screen will turn bright white" testid="key-glare" {onclose}>
    <p>
      A camera needs the QR code in black on white. It will spoil your night vision, and can be seen
      from far away.
    </p>
    {#snippet actions()}
      <Button look="primary" data-testid="key-glare-accept" onclick={() => (warned = true)}>
        Show it anyway
      </Button>
    {/snippet}
  </Dialog>
{:else}
  {#await revealKey() then revealed}
    <KeyScreen {revealed} {onclose} />
  {:catch error}
    <Dialog title="Could not show the key" dismissal="Close" testid="key-unshown" {onclose}>
      <p>{sentence(asFailure(error).message)}</p>
    </Dialog>
  {/await}
{/if}
