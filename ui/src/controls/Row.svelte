<!-- A name above a line of detail, both perhaps from the network. Its children are buttons. -->
<script lang="ts">
  import type { Snippet } from "svelte";
  import ForeignText from "./ForeignText.svelte";

  interface Props {
    name: string;
    detail: string;
    testid: string;
    children?: Snippet;
  }

  let { name, detail, testid, children }: Props = $props();
</script>

<div class="row" data-testid={testid}>
  <div class="lines">
    <strong><ForeignText text={name} /></strong>
    <div class="hint figures"><ForeignText text={detail} wrap /></div>
  </div>
  {@render children?.()}
</div>

<style>
  .row {
    display: flex;
    align-items: center;
    gap: var(--space-2);
  }

  .lines {
    flex: 1;
    min-width: 0;
  }

  strong {
    font-weight: 600;
  }
</style>
