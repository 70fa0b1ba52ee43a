<!-- Why there is nothing here, and what to do next. Its children are the buttons that do it. -->
<script lang="ts">
  import type { LucideIcon } from "@lucide/svelte";
  import type { Snippet } from "svelte";

  interface Props {
    icon: LucideIcon;
    title: string;
    advice: string;
    testid: string;
    children?: Snippet;
  }

  let { icon: Icon, title, advice, testid, children }: Props = $props();
</script>

<div data-testid={testid}>
  <span><Icon size={24} /></span>
  <h2>{title}</h2>
  <p>{advice}</p>
  {@render children?.()}
</div>

<style>
  div {
    display: flex;
    flex-direction: column;
    align-items: center;
    gap: var(--space-2);
    max-width: 40em;
    margin: auto;
    padding: var(--space-6) var(--space-5);
    text-align: center;
  }

  /* One above the other, they look like a set only if they are as wide. */
  div > :global(button) {
    min-width: 15em;
  }

  span {
    display: flex;
    margin-bottom: var(--space-2);
    padding: var(--space-4);
    border-radius: 50%;
    background: var(--accent-surface);
    color: var(--accent);
  }

  h2 {
    font-size: var(--text-l);
  }

  p {
    margin-bottom: var(--space-2);
    color: var(--text-muted);
    overflow-wrap: anywhere;
    white-space: pre-wrap;
  }
</style>
