<!-- The contacts, to pick one from or, given `chosen`, to tick several. -->
<script lang="ts">
  import Search from "@lucide/svelte/icons/search";
  import Square from "@lucide/svelte/icons/square";
  import SquareCheck from "@lucide/svelte/icons/square-check";
  import Users from "@lucide/svelte/icons/users";
  import EntityRow from "../contacts/EntityRow.svelte";
  import EmptyState from "../controls/EmptyState.svelte";
  import TextInput from "../controls/TextInput.svelte";
  import { contacts } from "./contacts";

  /** Beyond this many, typing is quicker than scrolling. */
  const MAX_ROWS = 100;

  let { chosen, onpick }: { chosen?: ReadonlySet<string>; onpick: (uid: string) => void } =
    $props();

  let query = $state("");
  const everyone = $derived(contacts());
  const matches = $derived(
    everyone.filter(({ label }) => label.toLowerCase().includes(query.trim().toLowerCase())),
  );
</script>

{#if everyone.length === 0}
  <EmptyState
    icon={Users}
    title="Nobody has been heard"
    advice="Contacts appear here as they are heard. Check Mesh and Links if you expect some."
    testid="chat-no-contacts"
  />
{:else}
  <div class="search">
    <TextInput
      bind:value={query}
      icon={Search}
      placeholder="Find a callsign"
      aria-label="Find a callsign"
      data-testid="chat-contact-search"
    />
  </div>
  <div class="rows">
    {#each matches.slice(0, MAX_ROWS) as summary (summary.uid)}
      {@const ticked = chosen?.has(summary.uid)}
      <button
        type="button"
        aria-pressed={ticked}
        data-testid="chat-contact"
        onclick={() => onpick(summary.uid)}
      >
        <EntityRow {summary} age={summary.absence ?? ""} />
        {#if ticked}<SquareCheck size={20} color="var(--accent)" />
        {:else if chosen}<Square size={20} color="var(--border-strong)" />{/if}
      </button>
    {:else}
      <p class="hint">No callsign matches. Try fewer letters.</p>
    {/each}
    {#if matches.length > MAX_ROWS}
      <p class="hint">{matches.length - MAX_ROWS} more. Type a callsign to find them.</p>
    {/if}
  </div>
{/if}

<style>
  .search {
    padding: 0 var(--space-4) var(--space-2);
  }

  .rows {
    flex: 1;
    min-height: var(--target);
    overflow-y: auto;
  }

  button,
  p {
    padding: var(--space-2) var(--space-4);
  }

  button {
    display: flex;
    align-items: center;
    gap: var(--space-3);
    width: 100%;
    text-align: left;
    outline-offset: -2px;
  }

  button:hover {
    background: var(--surface-hover);
  }
</style>
