<!-- A team's colour. Its name always stands beside it. -->
<script lang="ts">
  let { color }: { color: string | undefined } = $props();
</script>

<span style:background={color}></span>

<style>
  span {
    flex: none;
    width: var(--space-3);
    height: var(--space-3);
    border: 1px solid var(--border-strong);
    border-radius: 50%;
    filter: var(--foreign-colors);
  }
</style>
