<!-- Changes how the operator appears to others. Nothing half typed goes out: it waits for Save. -->
<script lang="ts">
  import { untrack } from "svelte";
  import Button from "../controls/Button.svelte";
  import { send } from "../messages/send";
  import type { Choices, Identity } from "../node/api";
  import IdentityFields from "./IdentityFields.svelte";

  let { saved, choices }: { saved: Identity; choices: Choices } = $props();

  let draft = $state(untrack(() => ({ ...saved })));
  const identity = $derived({ ...draft, callsign: draft.callsign.trim() });
  const changed = $derived(
    (["callsign", "team", "role"] as const).some((field) => identity[field] !== saved[field]),
  );

  function onsubmit(event: SubmitEvent): void {
    event.preventDefault();
    void send({ type: "setIdentity", identity });
  }
</script>

<form {onsubmit}>
  <IdentityFields bind:identity={draft} {choices} />
  {#if changed}
    <div>
      <Button
        type="submit"
        look="primary"
        disabled={identity.callsign === ""}
        data-testid="identity-save"
      >
        Save
      </Button>
      <Button data-testid="identity-revert" onclick={() => (draft = { ...saved })}>Revert</Button>
      <span class="hint">{identity.callsign ? "Not saved yet" : "Type a callsign"}</span>
    </div>
  {/if}
</form>

<style>
  form {
    display: grid;
    gap: var(--space-2);
  }

  div {
    display: flex;
    align-items: center;
    gap: var(--space-2);
  }
</style>
