<!-- Chooses which affiliations, teams and links the map shows. -->
<script lang="ts">
  import Eye from "@lucide/svelte/icons/eye";
  import EyeOff from "@lucide/svelte/icons/eye-off";
  import Disclosure from "../controls/Disclosure.svelte";
  import Swatch from "../controls/Swatch.svelte";
  import type { Status } from "../node/api";
  import type { Filter } from "./rule";
  import { showing } from "./showing.svelte";

  type Choice = [filter: Filter, name: string, color?: string];

  const AFFILIATIONS: Choice[] = [
    ["affiliation:friendly", "Friendly"],
    ["affiliation:hostile", "Hostile"],
    ["affiliation:neutral", "Neutral"],
    ["affiliation:unknown", "Unknown"],
  ];
  const LINKS: Choice[] = [
    ["link:mesh", "Mesh"],
    ["link:lan", "LAN and radio"],
    ["link:upstream", "Servers"],
    ["link:client", "Phones and clients"],
    ["link:here", "This device"],
  ];

  let { teams }: { teams: Status["choices"]["teams"] } = $props();

  const groups = $derived({
    affiliation: AFFILIATIONS,
    team: teams.map(({ name, color }): Choice => [`team:${name}`, name, color]),
    link: LINKS,
  });
</script>

{#each Object.entries(groups) as [group, choices] (group)}
  {@const hidden = choices.filter(([filter]) => showing.filters.includes(filter))}
  <Disclosure
    title="Filter by {group}"
    note={hidden.length > 0 ? `${hidden.length} hidden` : "All shown"}
    testid="filter-by-{group}"
  >
    <div role="group" aria-label="Shown, by {group}">
      {#each choices as choice (choice[0])}
        {@const [filter, name, color] = choice}
        {@const shown = !hidden.includes(choice)}
        <button
          type="button"
          role="switch"
          aria-checked={shown}
          data-filter={filter}
          onclick={() => showing.toggle(filter)}
        >
          {#if shown}<Eye size={14} />{:else}<EyeOff size={14} />{/if}
          {name}
          {#if color}<Swatch {color} />{/if}
        </button>
      {/each}
    </div>
  </Disclosure>
{/each}
<p class="hint">
  Filters change only your map. They never hide you, an alert, its sender or a CASEVAC request.
</p>

<style>
  div {
    display: flex;
    flex-wrap: wrap;
    gap: var(--space-1);
  }

  button {
    display: flex;
    align-items: center;
    gap: var(--space-2);
    min-height: var(--target);
    padding: 0 var(--space-2);
    border: 1px solid var(--border-strong);
    border-radius: var(--radius);
    background: var(--surface-raised);
  }

  button[aria-checked="false"] {
    border-style: dashed;
    background: none;
    color: var(--text-muted);
    text-decoration: line-through;
  }

  button:hover {
    background: var(--surface-hover);
  }
</style>
