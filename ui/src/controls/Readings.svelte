<!-- A table of names and values. A reading with no value is left out. -->
<script lang="ts" module>
  export interface Reading {
    name: string;
    value: string | null;
    testid?: string;
  }
</script>

<script lang="ts">
  import ForeignText from "./ForeignText.svelte";

  let { readings }: { readings: Reading[] } = $props();
</script>

<dl>
  {#each readings as { name, value, testid }, index (index)}
    {#if value !== null}
      <dt>{name}</dt>
      <dd data-testid={testid}><ForeignText text={value} wrap /></dd>
    {/if}
  {/each}
</dl>

<style>
  dl {
    display: grid;
    grid-template-columns: 6.5em minmax(0, 1fr);
    gap: var(--space-1) var(--space-3);
  }

  dt {
    color: var(--text-muted);
  }

  dd {
    max-height: 12em;
    overflow-y: auto;
  }
</style>
