<!-- A link's counts, side by side under their names. -->
<script lang="ts">
  interface Props {
    counts: Record<string, number>;
    /** For more than fit on one line. */
    columns?: number;
    testid: string;
  }

  let { counts, columns, testid }: Props = $props();
</script>

<dl class={{ columns }} style:--columns={columns}>
  {#each Object.entries(counts) as [name, count] (name)}
    <div>
      <dt class="hint">{name}</dt>
      <dd class="figures" data-testid="{testid}-{name}">{count.toLocaleString("en")}</dd>
    </div>
  {/each}
</dl>

<style>
  dl {
    display: flex;
    flex-wrap: wrap;
    gap: var(--space-2) var(--space-3);
  }

  .columns {
    display: grid;
    grid-template-columns: repeat(var(--columns), 1fr);
  }

  div {
    flex: auto;
  }

  dt {
    text-transform: capitalize;
  }

  dd {
    font-size: var(--text-l);
    font-weight: 600;
  }
</style>
