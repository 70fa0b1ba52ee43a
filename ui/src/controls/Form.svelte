<!-- Fields one above the other, which Enter submits. -->
<script lang="ts">
  import type { Snippet } from "svelte";

  interface Props {
    /** For a submit button that stands outside it. */
    id?: string;
    onsubmit: () => unknown;
    children: Snippet;
  }

  let { id, onsubmit, children }: Props = $props();

  function submit(event: SubmitEvent): void {
    event.preventDefault();
    onsubmit();
  }
</script>

<form {id} novalidate onsubmit={submit}>{@render children()}</form>

<style>
  form {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: var(--space-3);
  }
</style>
