<!-- How many things are unread. With none, it is not there. -->
<script lang="ts">
  const MOST = 99;

  let { count, testid }: { count: number; testid: string } = $props();
</script>

{#if count > 0}
  <span class="badge figures" data-testid={testid}>{count > MOST ? `${MOST}+` : count}</span>
  <span class="visually-hidden">unread</span>
{/if}

<style>
  .badge {
    flex: none;
    min-width: 1.5em;
    padding: 0 var(--space-1);
    border-radius: var(--radius-large);
    background: var(--accent);
    color: var(--on-accent);
    font-size: var(--text-s);
    font-weight: 700;
    line-height: 1.5;
    text-align: center;
  }
</style>
