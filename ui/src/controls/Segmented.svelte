<!-- A choice among a few things, all in view. It shows `value`, whatever was clicked last. -->
<script lang="ts" module>
  import type { LucideIcon } from "@lucide/svelte";

  export interface Segment<Value> {
    value: Value;
    label: string;
    icon?: LucideIcon;
  }
</script>

<script lang="ts" generics="Value extends string">
  interface Props {
    label: string;
    segments: Segment<Value>[];
    value: Value;
    onchange: (value: Value) => void;
    testid: string;
  }

  let { label, segments, value, onchange, testid }: Props = $props();
</script>

<!-- Not radio buttons: with those, a stray arrow key would be enough to start transmitting. -->
<div role="group" aria-label={label}>
  {#each segments as segment (segment.value)}
    <button
      type="button"
      aria-pressed={segment.value === value}
      data-testid="{testid}-{segment.value}"
      onclick={() => onchange(segment.value)}
    >
      {#if segment.icon}<segment.icon size={16} />{/if}
      {segment.label}
    </button>
  {/each}
</div>

<style>
  div {
    display: grid;
    flex: none;
    grid-auto-columns: 1fr;
    grid-auto-flow: column;
    border-radius: var(--radius);
    background: var(--surface-sunken);
    box-shadow: inset 0 0 0 1px var(--border-strong);
  }

  button {
    display: flex;
    align-items: center;
    justify-content: center;
    gap: var(--space-2);
    min-height: var(--target);
    padding: 0 var(--space-3);
    border-radius: var(--radius);
    color: var(--text-muted);
    font-weight: 600;
  }

  button:hover {
    color: var(--text);
  }

  button[aria-pressed="true"] {
    background: var(--accent);
    color: var(--on-accent);
  }
</style>
