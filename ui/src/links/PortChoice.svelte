<!-- Who can reach one of this computer's ports, and its number. -->
<script lang="ts">
  import Field from "../controls/Field.svelte";
  import Problem from "../controls/Problem.svelte";
  import Segmented from "../controls/Segmented.svelte";
  import TextField from "../controls/TextField.svelte";
  import { capitalised } from "../messages/sentence";
  import { HOST_COMPUTER } from "../node/platform";
  import { EVERYWHERE, isLoopback, isPort, splitAddress, THIS_COMPUTER } from "./ports";

  interface Props {
    address: string;
    testid: string;
    onchange: (address: string) => void;
  }

  const AUDIENCES = [
    { value: "here", label: capitalised(HOST_COMPUTER) },
    { value: "others", label: "Others too" },
  ];

  let { address, testid, onchange }: Props = $props();

  const audience = $derived(isLoopback(address) ? "here" : "others");
  const host = $derived(splitAddress(address).host);
  const port = $derived(splitAddress(address).port);
  let typed = $derived(port);
  let mistaken = $state(false);

  function open(to: string): void {
    if (to !== audience) onchange(`${to === "here" ? THIS_COMPUTER : EVERYWHERE}:${port}`);
  }

  function move(): void {
    mistaken = !isPort(typed.trim());
    if (!mistaken) onchange(`${host}:${typed.trim()}`);
  }
</script>

<div>
  <Field label="Open to">
    <Segmented label="Open to" segments={AUDIENCES} value={audience} {testid} onchange={open} />
  </Field>
  <TextField
    label="Port"
    bind:value={typed}
    inputmode="numeric"
    aria-invalid={mistaken}
    testid="{testid}-port"
    onchange={move}
  />
</div>
<Problem
  cause={mistaken ? `a port is a number from 1 to 65535, so it is still ${port}` : null}
  testid="{testid}-problem"
/>

<style>
  div {
    display: grid;
    grid-template-columns: minmax(0, 1fr) 5.25em;
    gap: var(--space-2);
  }

  div :global(button) {
    padding: 0;
  }
</style>
