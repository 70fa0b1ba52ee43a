<!-- The choice of one of the contacts on the map. -->
<script lang="ts">
  import { contacts } from "../../chat/contacts";
  import Field from "../../controls/Field.svelte";
  import Select from "../../controls/Select.svelte";
  import { recipientsOf } from "./recipients";

  const { uid, onchoose }: { uid: string | null; onchoose: (uid: string) => void } = $props();

  const recipients = $derived(recipientsOf(contacts()));
</script>

{#if recipients.length === 0 && uid === null}
  <p class="hint">No contact is on the map yet. They appear here as they report.</p>
{:else}
  <Field label="Send to">
    {#snippet children(id)}
      <div>
        <Select
          {id}
          label="Contacts"
          options={recipients.map(({ uid, name }) => ({ value: uid, name }))}
          placeholder={uid === null ? "Choose a contact" : "A contact who is no longer on the map"}
          bind:value={() => uid ?? "", onchoose}
          testid="mark-contact"
        />
      </div>
    {/snippet}
  </Field>
{/if}

<style>
  /* A callsign may hold emoji, which bring their own colours. */
  div {
    z-index: 2;
    filter: var(--foreign-colors);
  }
</style>
