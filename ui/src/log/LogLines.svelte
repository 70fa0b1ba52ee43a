<!-- The log's lines as plain text, scrolled to the newest. They may quote the network. -->
<script lang="ts">
  import ForeignText from "../controls/ForeignText.svelte";
  import Problem from "../controls/Problem.svelte";
  import { asFailure } from "../node/client";

  let { lines }: { lines: Promise<string[]> } = $props();

  function showEnd(list: HTMLElement): void {
    list.parentElement?.scrollTo({ top: list.scrollHeight });
  }
</script>

<!-- svelte-ignore a11y_no_noninteractive_tabindex (the keyboard must be able to scroll it) -->
<section tabindex="0" aria-label="Latest lines" data-testid="log-lines">
  {#await lines}
    <p class="hint">Reading the log…</p>
  {:then lines}
    {#if lines.length > 0}
      <ul {@attach showEnd}>
        {#each lines as text, index (index)}
          <li data-testid="log-line"><ForeignText {text} wrap /></li>
        {/each}
      </ul>
    {:else}
      <p class="hint">The log is empty. Press Refresh to read it again.</p>
    {/if}
  {:catch error}
    <Problem cause={asFailure(error).message} testid="log-problem" />
  {/await}
</section>

<style>
  /* As tall before the lines as after, so that no button moves under the pointer. */
  section {
    height: min(30em, 100vh - 21em);
    padding: var(--space-2) var(--space-3);
    overflow-y: auto;
    border: 1px solid var(--border);
    border-radius: var(--radius);
    background: var(--surface-sunken);
  }

  ul {
    display: grid;
    gap: var(--space-1);
    font: var(--text-s) / 1.5 var(--font-mono);
  }

  /* The indent shows where a long line goes on, so that quoted text cannot pass for a new line. */
  li {
    padding-left: var(--space-4);
    text-indent: calc(-1 * var(--space-4));
  }

  li > :global(bdi) {
    overflow: visible;
  }
</style>
