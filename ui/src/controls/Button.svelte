<!-- A button with words, an icon or both. One with only an icon needs an `aria-label`. -->
<script lang="ts">
  import type { LucideIcon } from "@lucide/svelte";
  import type { HTMLButtonAttributes } from "svelte/elements";

  interface Props extends HTMLButtonAttributes {
    look?: "plain" | "primary" | "danger" | "quiet";
    icon?: LucideIcon;
  }

  let { look = "plain", icon: Icon, children, ...rest }: Props = $props();
</script>

<button type="button" class={[look, { square: !children }]} {...rest}>
  {#if Icon}<Icon size={16} />{/if}
  {@render children?.()}
</button>

<style>
  button {
    display: inline-flex;
    flex: none;
    align-items: center;
    justify-content: center;
    gap: var(--space-2);
    min-width: var(--target);
    min-height: var(--target);
    padding: 0 var(--space-3);
    border: 1px solid transparent;
    border-radius: var(--radius);
    font-weight: 500;
    white-space: nowrap;
  }

  .square {
    padding: 0;
  }

  .plain {
    border-color: var(--border-strong);
    background: var(--surface-raised);
  }

  .danger {
    border-color: var(--danger);
    background: var(--danger-surface);
    color: var(--danger);
    font-weight: 600;
  }

  .quiet {
    color: var(--text-muted);
  }

  button:hover:enabled {
    background: var(--surface-hover);
    color: var(--text);
  }

  button:is(.primary, [aria-pressed="true"]):enabled {
    border-color: var(--accent);
    background: var(--accent);
    color: var(--on-accent);
    font-weight: 600;
  }

  button:disabled {
    border-color: var(--border-strong);
    opacity: 0.5;
    cursor: default;
  }
</style>
