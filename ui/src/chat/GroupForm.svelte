<!-- Makes a group from a name and some contacts, and opens it. -->
<script lang="ts">
  import { SvelteSet } from "svelte/reactivity";
  import Button from "../controls/Button.svelte";
  import TextInput from "../controls/TextInput.svelte";
  import { attempt } from "../messages/send";
  import ContactPicker from "./ContactPicker.svelte";
  import { openRoom } from "./conversation.svelte";

  const members = new SvelteSet<string>();
  let name = $state("");
  let making = $state(false);

  function toggle(uid: string): void {
    if (!members.delete(uid)) members.add(uid);
  }

  async function onsubmit(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    making = true;
    const outcome = await attempt({ type: "createGroup", name, members: [...members] });
    making = false;
    if (outcome?.made) openRoom({ kind: "group", key: outcome.made });
  }
</script>

<ContactPicker chosen={members} onpick={toggle} />
<form {onsubmit}>
  <p class="hint" aria-live="polite">
    {members.size === 0 ? "Tick the members, then name the group." : `You and ${members.size} more`}
  </p>
  <TextInput
    bind:value={name}
    placeholder="Group name"
    aria-label="Group name"
    data-testid="group-name"
  />
  <Button
    type="submit"
    look="primary"
    disabled={making || members.size === 0 || name.trim() === ""}
    data-testid="group-create"
  >
    Make group
  </Button>
</form>

<style>
  form {
    display: grid;
    grid-template-columns: minmax(0, 1fr) auto;
    gap: var(--space-2);
    padding: var(--space-2) var(--space-4) var(--space-3);
    border-top: 1px solid var(--border);
  }

  p {
    grid-column: 1 / -1;
  }
</style>
