<!-- Which events cross in one direction, and how fast. -->
<script lang="ts">
  import Check from "@lucide/svelte/icons/check";
  import { untrack } from "svelte";
  import Button from "../controls/Button.svelte";
  import Field from "../controls/Field.svelte";
  import Form from "../controls/Form.svelte";
  import Pair from "../controls/Pair.svelte";
  import Problem from "../controls/Problem.svelte";
  import TextField from "../controls/TextField.svelte";
  import type { Filter, Units } from "../node/api";
  import { formatPosition } from "../position/format";
  import PickButton from "../position/PickButton.svelte";
  import PositionInput from "../position/PositionInput.svelte";
  import { SYSTEMS } from "../units/lengths";
  import { BRANCHES, draftOf, readDraft, toggleType, typesIn } from "./filter";

  interface Props {
    filter: Filter;
    units: Units;
    onsave: (filter: Filter) => unknown;
  }

  let { filter, units, onsave }: Props = $props();

  let draft = $state(untrack(() => draftOf(filter, units)));
  let mistake: string | null = $state(null);

  function onsubmit(): void {
    const read = readDraft(draft, filter, units);
    mistake = typeof read === "string" ? read : null;
    if (typeof read !== "string") onsave(read);
  }
</script>

<Form {onsubmit}>
  <p class="hint">Chat, alerts and deletes pass every filter. Alerts ignore the rate too.</p>
  <div role="group" aria-label="Common types">
    {#each BRANCHES as [type, name] (type)}
      {@const chosen = typesIn(draft.types).includes(type)}
      <Button
        aria-pressed={chosen}
        data-testid="filter-type-{type}"
        onclick={() => (draft.types = toggleType(draft.types, type))}
      >
        {#if chosen}<Check size={14} />{/if}{name}
      </Button>
    {/each}
  </div>
  <TextField
    label="Only these types, such as a-f-G"
    placeholder="All types"
    bind:value={draft.types}
    testid="filter-types"
  />
  <Field label="Only around this point (optional)">
    {#snippet children(id)}
      <PositionInput {id} bind:text={draft.centre} label="The area's centre" testid="filter-centre">
        <PickButton
          prompt="Click the area's centre"
          onpick={(at) => (draft.centre = formatPosition(at, "decimal"))}
        />
      </PositionInput>
    {/snippet}
  </Field>
  <Pair>
    <TextField
      label="Radius, {SYSTEMS[units].long.name}"
      inputmode="decimal"
      placeholder="Anywhere"
      bind:value={draft.radius}
      testid="filter-radius"
    />
    <TextField
      label="Events a second"
      inputmode="numeric"
      bind:value={draft.rate}
      testid="filter-rate"
    />
  </Pair>
  <Problem cause={mistake} testid="filter-problem" />
  <Button type="submit" look="primary" data-testid="filter-save">Save the filter</Button>
</Form>

<style>
  div {
    display: grid;
    grid-template-columns: repeat(3, minmax(0, 1fr));
    gap: var(--space-1);
  }

  div > :global(button) {
    gap: var(--space-1);
    padding: 0;
  }
</style>
