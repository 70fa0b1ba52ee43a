<!-- Callsign, team and role. -->
<script lang="ts">
  import Field from "../controls/Field.svelte";
  import Select from "../controls/Select.svelte";
  import TextInput from "../controls/TextInput.svelte";
  import type { Choices, Identity } from "../node/api";

  const LONGEST_CALLSIGN = 64;

  let { identity = $bindable(), choices }: { identity: Identity; choices: Choices } = $props();

  // The settings file may name a role of its own, which must stay on offer.
  const firstRole = identity.role;
  const roles = $derived([...new Set([...choices.roles, firstRole])].map((name) => ({ name })));
</script>

<Field label="Callsign">
  {#snippet children(id)}
    <TextInput
      {id}
      bind:value={identity.callsign}
      maxlength={LONGEST_CALLSIGN}
      placeholder="Your name on the map"
      aria-required="true"
      data-testid="callsign"
    />
  {/snippet}
</Field>
<div>
  <Field label="Team">
    {#snippet children(id)}
      <Select {id} label="Team" options={choices.teams} bind:value={identity.team} testid="team" />
    {/snippet}
  </Field>
  <Field label="Role">
    {#snippet children(id)}
      <Select {id} label="Role" options={roles} bind:value={identity.role} testid="role" />
    {/snippet}
  </Field>
</div>

<style>
  div {
    display: grid;
    grid-template-columns: minmax(0, 6fr) minmax(0, 7fr);
    gap: var(--space-2);
  }
</style>
