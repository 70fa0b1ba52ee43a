<!-- One line of typed text. -->
<script lang="ts">
  import type { LucideIcon } from "@lucide/svelte";
  import type { HTMLInputAttributes } from "svelte/elements";

  interface Props extends HTMLInputAttributes {
    value: string;
    icon?: LucideIcon;
  }

  let { value = $bindable(), icon: Icon, ...rest }: Props = $props();
</script>

<div>
  {#if Icon}<span><Icon size={16} /></span>{/if}
  <input type="text" autocomplete="off" spellcheck="false" bind:value {...rest} />
</div>

<style>
  div {
    position: relative;
    flex: 1 1 auto;
    min-width: 0;
    filter: var(--foreign-colors);
  }

  span {
    position: absolute;
    inset: 0 auto 0 var(--space-3);
    display: flex;
    align-items: center;
    color: var(--text-muted);
    pointer-events: none;
  }

  input {
    width: 100%;
    height: var(--target);
    padding: 0 var(--space-3);
    border: 1px solid var(--border-strong);
    border-radius: var(--radius);
    background: var(--surface-sunken);
    outline-offset: -2px;
    appearance: none;
  }

  span + input {
    padding-left: calc(var(--space-6) + var(--space-1));
  }

  input[aria-invalid="true"] {
    border-color: var(--warning);
  }
</style>
