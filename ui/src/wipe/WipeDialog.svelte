<!-- Says what a wipe erases, and asks the operator to type a word to confirm it. -->
<script lang="ts">
  import Button from "../controls/Button.svelte";
  import Dialog from "../controls/Dialog.svelte";
  import Form from "../controls/Form.svelte";
  import TextField from "../controls/TextField.svelte";
  import { HOST_LAPTOP } from "../node/platform";
  import { wiping } from "./wiping.svelte";

  const WORD = "WIPE";

  /** `alerting` holds while the operator's alert, or its cancellation, is going out. */
  let { alerting, onclose }: { alerting: boolean; onclose: () => void } = $props();
  const form = $props.id();

  let typed = $state("");
  const confirmed = $derived(typed.trim().toUpperCase() === WORD);
</script>

{#if alerting}
  <Dialog title="Your alert is still going out" dismissal="Close" testid="wipe-refusal" {onclose}>
    <p>
      A wipe would silence your call for help. Cancel the alert, and wipe {HOST_LAPTOP} once its banner
      has gone.
    </p>
  </Dialog>
{:else}
  <Dialog title="Wipe {HOST_LAPTOP}?" testid="wipe-question" {onclose}>
    <div>
      <p>Picket erases these and then quits. <strong>It cannot be undone.</strong></p>
      <ul>
        <li>The mission key and this device's own key</li>
        <li>Certificates, passwords and tokens</li>
        <li>Your callsign and all other settings</li>
        <li>Chat, markers, imported layers and cached map tiles</li>
      </ul>
      <p>
        Your own map files, packages, exports and saved QR codes stay where you put them. Other
        devices keep what you sent them.
      </p>
    </div>
    <Form id={form} onsubmit={() => confirmed && wiping.run()}>
      <TextField label="Type {WORD} to confirm" bind:value={typed} testid="wipe-word" />
    </Form>
    {#snippet actions()}
      <Button type="submit" {form} look="danger" disabled={!confirmed} data-testid="wipe-confirm">
        Wipe and quit
      </Button>
    {/snippet}
  </Dialog>
{/if}

<style>
  ul {
    margin: var(--space-2) 0;
    padding-left: var(--space-5);
    list-style: disc;
  }
</style>
