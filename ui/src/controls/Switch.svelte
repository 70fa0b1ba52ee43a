<!-- Something on or off, labelled by its children. It shows `on`, whatever was clicked last. -->
<script lang="ts">
  import type { Snippet } from "svelte";

  interface Props {
    on: boolean;
    onchange: (on: boolean) => void;
    disabled?: boolean;
    testid: string;
    children: Snippet;
  }

  let { on, onchange, disabled = false, testid, children }: Props = $props();
</script>

<button
  type="button"
  role="switch"
  aria-checked={on}
  {disabled}
  data-testid={testid}
  onclick={() => onchange(!on)}
>
  <span class="label">{@render children()}</span>
  <span class="state hint" aria-hidden="true">{on ? "On" : "Off"}</span>
  <span class={["track", { on }]}></span>
</button>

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

  .label {
    flex: 1;
    min-width: 0;
    font-weight: 500;
    overflow-wrap: anywhere;
  }

  .track {
    display: flex;
    flex: none;
    width: 40px;
    padding: 3px;
    border: 1px solid var(--border-strong);
    border-radius: var(--radius-large);
    background: var(--surface-sunken);
    color: var(--text-muted);
  }

  .track::before {
    width: 14px;
    height: 14px;
    border-radius: 50%;
    background: currentColor;
    content: "";
  }

  .track.on {
    justify-content: flex-end;
    border-color: var(--accent);
    background: var(--accent);
    color: var(--on-accent);
  }

  button:disabled {
    cursor: default;
  }

  button:disabled .track {
    opacity: 0.5;
  }
</style>
