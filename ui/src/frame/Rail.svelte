<!-- A button for each panel. The open panel's button collapses it. -->
<script lang="ts">
  import Badge from "../controls/Badge.svelte";
  import type { Status } from "../node/api";
  import { panel } from "./panel.svelte";
  import { TABS } from "./tabs";

  let { status }: { status: Status } = $props();
</script>

<nav aria-label="Panels">
  {#each TABS as tab (tab.id)}
    <button
      id="tab-{tab.id}"
      type="button"
      aria-expanded={panel.open === tab.id}
      aria-controls={panel.open === tab.id ? "panel" : undefined}
      data-testid="tab-{tab.id}"
      onclick={() => panel.toggle(tab.id)}
    >
      <tab.icon size={20} />
      {tab.title}
      {#if tab.unread}
        <span><Badge count={tab.unread(status)} testid="{tab.id}-unread" /></span>
      {/if}
    </button>
  {/each}
</nav>

<style>
  nav {
    flex: none;
    width: var(--rail-width);
    overflow: hidden auto;
    border-right: 1px solid var(--border);
    background: var(--surface-sunken);
  }

  /* Slim, so that the titles still fit when alerts leave too little height. */
  nav::-webkit-scrollbar {
    width: var(--space-2);
  }

  button {
    position: relative;
    display: grid;
    justify-items: center;
    gap: var(--space-1);
    width: 100%;
    padding: var(--space-2) 0;
    color: var(--text-muted);
    font-size: var(--text-s);
    font-weight: 500;
    outline-offset: -2px;
  }

  span {
    position: absolute;
    top: var(--space-1);
    left: calc(50% + var(--space-1));
    display: flex;
  }

  button:hover {
    background: var(--surface-hover);
    color: var(--text);
  }

  button[aria-expanded="true"] {
    background: var(--accent-surface);
    box-shadow: inset 3px 0 var(--accent);
    color: var(--accent);
  }
</style>
