<!-- Says in the bar that nothing here is real. Pressing it brings the card back. -->
<script lang="ts">
  import { tour } from "./tour.svelte";
</script>

<button
  type="button"
  title="Nothing here is real"
  aria-expanded={tour.open}
  data-testid="bar-demo"
  onclick={() => (tour.open = !tour.open)}
>
  DEMO
</button>

<style>
  button {
    flex: none;
    min-height: var(--target);
    padding: 0 var(--space-3);
    border-radius: var(--radius);
    background: var(--warning);
    color: var(--on-warning);
    font-weight: 800;
    letter-spacing: 0.08em;
  }
</style>
