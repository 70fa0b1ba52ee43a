<!-- One line of typed text under its caption. -->
<script lang="ts">
  import type { HTMLInputAttributes } from "svelte/elements";
  import Field from "./Field.svelte";
  import TextInput from "./TextInput.svelte";

  interface Props extends HTMLInputAttributes {
    label: string;
    value: string;
    testid: string;
  }

  let { label, value = $bindable(), testid, ...rest }: Props = $props();
</script>

<Field {label}>
  {#snippet children(id)}
    <TextInput autocapitalize="off" {...rest} {id} bind:value data-testid={testid} />
  {/snippet}
</Field>
