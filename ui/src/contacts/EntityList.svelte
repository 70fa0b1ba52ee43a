<!-- A list of any length. Only the rows in view exist, and their ages are read afresh now and then. -->
<script lang="ts">
  import { moveCursor } from "../controls/cursor";
  import type { Entity } from "../state/picture";
  import { listedAge } from "../time/clock";
  import { formatAge } from "../time/duration";
  import EntityRow from "./EntityRow.svelte";
  import { listing } from "./listing.svelte";

  const ROW_PIXELS = 52;
  /** Rows kept ready beyond each edge, so that scrolling shows no gap. */
  const SPARE_ROWS = 4;

  let { entities, onopen }: { entities: Entity[]; onopen: (entity: Entity) => void } = $props();

  let list: HTMLElement | undefined = $state();
  let height = $state(0);

  const inView = $derived(Math.floor(height / ROW_PIXELS));
  // The list may have shrunk since it was scrolled.
  const topRow = $derived(
    Math.min(Math.floor(listing.scrollTop / ROW_PIXELS), entities.length - inView),
  );
  const first = $derived(Math.max(topRow - SPARE_ROWS, 0));
  const shown = $derived(entities.slice(first, first + inView + 2 * SPARE_ROWS));
  const rows = $derived(
    shown.map((entity) => ({
      entity,
      summary: entity.summary,
      age: formatAge(listedAge(entity.heard)),
    })),
  );
  const cursorInView = $derived(shown.find((entity) => entity === listing.cursor));

  $effect(() => {
    if (list && list.scrollTop !== listing.scrollTop) list.scrollTop = listing.scrollTop;
  });

  export function focus(): void {
    list?.focus();
  }

  /** Moves the cursor as that key does. False if the key does not. */
  export function press(key: string): boolean {
    const from = listing.cursor ? entities.indexOf(listing.cursor) : -1;
    const to = moveCursor(key, from, entities.length, inView);
    if (to === null) return false;
    listing.cursor = entities[to] ?? null;
    const top = to * ROW_PIXELS;
    listing.scrollTop = Math.min(Math.max(listing.scrollTop, top + ROW_PIXELS - height), top);
    return true;
  }

  function open(entity: Entity): void {
    listing.cursor = entity;
    onopen(entity);
  }

  function onkeydown(event: KeyboardEvent): void {
    if (cursorInView && (event.key === "Enter" || event.key === " ")) open(cursorInView);
    else if (!press(event.key)) return;
    event.preventDefault();
  }
</script>

<div
  bind:this={list}
  bind:clientHeight={height}
  class="list"
  role="listbox"
  tabindex="0"
  aria-label="Everything on the map"
  aria-activedescendant={cursorInView && `entity-${cursorInView.summary.id}`}
  data-testid="entity-list"
  onscroll={(event) => (listing.scrollTop = event.currentTarget.scrollTop)}
  {onkeydown}
>
  <div style:height="{entities.length * ROW_PIXELS}px" style:padding-top="{first * ROW_PIXELS}px">
    {#each rows as { entity, summary, age }, index (summary.id)}
      <!-- svelte-ignore a11y_click_events_have_key_events, a11y_interactive_supports_focus (the list has both) -->
      <div
        id="entity-{summary.id}"
        class="row"
        role="option"
        aria-selected={entity === cursorInView}
        aria-posinset={first + index + 1}
        aria-setsize={entities.length}
        data-testid="entity-row"
        data-uid={summary.uid}
        style:height="{ROW_PIXELS}px"
        onclick={() => open(entity)}
      >
        <EntityRow {summary} {age} />
      </div>
    {/each}
  </div>
</div>

<style>
  .list {
    flex: 1;
    overflow-y: auto;
    overflow-anchor: none;
    outline-offset: -2px;
    contain: strict;
  }

  .list[aria-activedescendant] {
    outline: none;
  }

  .row {
    display: flex;
    align-items: center;
    gap: var(--space-3);
    padding: 0 var(--space-4);
    cursor: pointer;
    contain: strict;
  }

  .row:hover {
    background: var(--surface-hover);
  }

  .row[aria-selected="true"] {
    background: var(--accent-surface);
  }

  .list:focus-visible .row[aria-selected="true"] {
    outline: 2px solid var(--accent);
    outline-offset: -2px;
  }
</style>
