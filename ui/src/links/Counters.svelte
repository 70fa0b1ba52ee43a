<!-- A link's counts, side by side under their names. -->
<script lang="ts">
  let { counts, testid }: { counts: Record<string, number>; testid: string } = $props();
</script>

<dl>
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
