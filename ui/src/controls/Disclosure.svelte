<!-- What few people need, folded away under a title and a note of how it is set. -->
<script lang="ts">
  import ChevronDown from "@lucide/svelte/icons/chevron-down";
  import ChevronRight from "@lucide/svelte/icons/chevron-right";
  import type { Snippet } from "svelte";

  interface Props {
    title: string;
    note?: string;
    open?: boolean;
    testid: string;
    children: Snippet;
  }

  let { title, note, open = $bindable(false), testid, children }: Props = $props();
</script>

<button type="button" aria-expanded={open} data-testid={testid} onclick={() => (open = !open)}>
  {#if open}<ChevronDown size={16} />{:else}<ChevronRight size={16} />{/if}
  <span class="title">{title}</span>
  {#if note}<span class="hint">{note}</span>{/if}
</button>
{#if open}{@render children()}{/if}

<style>
  button {
    display: flex;
    align-items: center;
    gap: var(--space-2);
    width: 100%;
    min-height: var(--target);
    border-radius: var(--radius);
    text-align: left;
  }

  .title {
    flex: none;
    font-weight: 500;
  }

  .hint {
    flex: 1;
    min-width: 0;
    overflow-wrap: anywhere;
    text-align: right;
  }
</style>
