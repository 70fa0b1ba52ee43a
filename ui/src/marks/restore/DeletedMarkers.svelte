<!-- The team's markers that were deleted without its signature, each with the way to restore it. -->
<script lang="ts">
  import Disclosure from "../../controls/Disclosure.svelte";
  import ForeignText from "../../controls/ForeignText.svelte";
  import { counted } from "../../layers/words";
  import type { Mode } from "../../node/api";
  import { deletedMarkers } from "./deleted.svelte";
  import RestoreButton from "./RestoreButton.svelte";
  import { restoreEffect } from "./words";

  let { mode }: { mode: Mode } = $props();

  const versions = $derived(deletedMarkers());
</script>

{#if versions.length > 0}
  <div class="deleted">
    <Disclosure title={counted(versions.length, "deleted marker")} testid="deleted-markers">
      <p class="hint">Deleted without your team's signature. {restoreEffect(mode)}</p>
      <ul>
        {#each versions as version (version.uid)}
          <li data-testid="deleted-marker">
            <div class="words">
              <strong><ForeignText text={version.label} /></strong>
              <span class="hint"><ForeignText text="Deleted by {version.changedBy}" /></span>
            </div>
            <RestoreButton {version} words="Restore" />
          </li>
        {/each}
      </ul>
    </Disclosure>
  </div>
{/if}

<style>
  .deleted {
    padding: var(--space-1) var(--space-4);
    border-top: 1px solid var(--border);
  }

  ul {
    max-height: 20vh;
    margin-top: var(--space-1);
    overflow-y: auto;
  }

  li {
    display: flex;
    align-items: center;
    gap: var(--space-2);
    /* With room for the button's focus outline. */
    padding: var(--space-1) var(--space-1) var(--space-1) 0;
  }

  .words {
    flex: 1;
    min-width: 0;
  }

  strong {
    font-weight: 600;
  }
</style>
