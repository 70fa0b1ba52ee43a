<!-- A square button over the map. With nothing to do, it is disabled. -->
<script lang="ts">
  import type { Snippet } from "svelte";

  interface Props {
    label: string;
    testid: string;
    pressed?: boolean;
    onclick: (() => void) | undefined;
    children: Snippet;
  }

  const { label, testid, pressed, onclick, children }: Props = $props();
</script>

<button
  type="button"
  title={label}
  aria-label={label}
  aria-pressed={pressed}
  data-testid={testid}
  disabled={!onclick}
  {onclick}
>
  {@render children()}
</button>

<style>
  button {
    display: grid;
    place-items: center;
    width: var(--target);
    height: var(--target);
    background: var(--surface);
    color: var(--text);
    outline-offset: -2px;
  }

  button:enabled:hover {
    background: var(--surface-hover);
  }

  button:enabled[aria-pressed="true"] {
    background: var(--accent);
    color: var(--on-accent);
  }

  button:disabled {
    cursor: default;
  }

  button:disabled > :global(svg) {
    opacity: 0.35;
  }
</style>
