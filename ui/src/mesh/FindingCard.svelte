<!-- One reason that somebody cannot be seen, and what to do about it. -->
<script lang="ts">
  import Button from "../controls/Button.svelte";
  import ForeignText from "../controls/ForeignText.svelte";
  import { changeMesh } from "./change";
  import type { Finding } from "./findings";

  let { finding }: { finding: Finding } = $props();

  const { cause, title, remedy, fix } = $derived(finding);
  const problem = $derived(!["nobody", "listening", "lowPower"].includes(cause));
</script>

<div class={["card", { problem }]} data-testid="mesh-finding" data-cause={cause}>
  <strong><ForeignText text={title} wrap /></strong>
  <div class="hint"><ForeignText text={remedy} wrap /></div>
  {#if fix}
    <Button data-testid="mesh-fix" onclick={() => changeMesh(fix.change)}>{fix.label}</Button>
  {/if}
</div>

<style>
  .card {
    display: grid;
    gap: var(--space-2);
    padding: var(--space-3);
    border-left: 3px solid var(--border-strong);
    border-radius: var(--radius);
    background: var(--surface-raised);
  }

  .problem {
    border-color: var(--warning);
  }

  strong {
    font-weight: 600;
  }
</style>
