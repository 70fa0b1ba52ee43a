<!-- Everything on the map as a list, with a search box and a filter. -->
<script lang="ts">
  import Search from "@lucide/svelte/icons/search";
  import SearchX from "@lucide/svelte/icons/search-x";
  import Button from "../controls/Button.svelte";
  import EmptyState from "../controls/EmptyState.svelte";
  import TextInput from "../controls/TextInput.svelte";
  import type { Status } from "../node/api";
  import type { Entity } from "../state/picture";
  import EntityList from "./EntityList.svelte";
  import KindFilter from "./KindFilter.svelte";
  import { listing } from "./listing.svelte";
  import NobodyYet from "./NobodyYet.svelte";

  let { status, onopen }: { status: Status; onopen: (entity: Entity) => void } = $props();

  let list: EntityList | undefined = $state();
  const matches = $derived(listing.matches());

  export function focus(): void {
    list?.focus();
  }

  function onkeydown(event: KeyboardEvent): void {
    const [best] = matches.entities;
    if (event.isComposing) return;
    if (event.key === "Escape") listing.narrow("", listing.kind);
    else if (event.key === "Enter" && best) onopen(best);
    else if (event.key === "ArrowDown" && list?.press("Home")) list.focus();
    else return;
    event.preventDefault();
  }
</script>

<div role="search" aria-label="Contacts">
  <TextInput
    bind:value={() => listing.query, (query) => listing.narrow(query, listing.kind)}
    icon={Search}
    placeholder="Search by name, team, role or uid"
    aria-label="Search"
    data-testid="entity-search"
    {onkeydown}
  />
</div>
<KindFilter
  counts={matches.counts}
  value={listing.kind}
  onchange={(kind) => listing.narrow(listing.query, kind)}
/>

{#if matches.entities.length > 0}
  <EntityList bind:this={list} entities={matches.entities} {onopen} />
{:else if listing.query.trim() !== "" || listing.kind !== null}
  <EmptyState
    icon={SearchX}
    title="Nothing matches"
    advice="Try fewer words, or another kind."
    testid="empty-no-match"
  >
    <Button data-testid="empty-show-all" onclick={() => listing.narrow("", null)}>
      Show everything
    </Button>
  </EmptyState>
{:else}
  <NobodyYet {status} />
{/if}

<style>
  div {
    padding: var(--space-3) var(--space-4) var(--space-2);
  }
</style>
