<!-- A switch above a line on what it does, which is its children. -->
<script lang="ts">
  import type { Snippet } from "svelte";
  import Switch from "./Switch.svelte";

  interface Props {
    label: string;
    on: boolean;
    onchange: (on: boolean) => void;
    testid: string;
    children: Snippet;
  }

  let { label, children, ...rest }: Props = $props();
</script>

<div>
  <Switch {...rest}>{label}</Switch>
  <p class="hint">{@render children()}</p>
</div>
