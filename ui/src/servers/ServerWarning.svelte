<!-- Why a connected server does not carry all that it should. Its fill sets it apart at night too. -->
<script lang="ts">
  import TriangleAlert from "@lucide/svelte/icons/triangle-alert";
  import ForeignText from "../controls/ForeignText.svelte";

  let { text }: { text: string } = $props();
</script>

<div role="alert" data-testid="upstream-warning">
  <TriangleAlert size={20} aria-label="Warning" role="img" />
  <ForeignText {text} wrap />
</div>

<style>
  div {
    display: flex;
    gap: var(--space-2);
    padding: var(--space-2) var(--space-3);
    border-radius: var(--radius);
    background: var(--warning);
    color: var(--on-warning);
    font-weight: 600;
  }
</style>
