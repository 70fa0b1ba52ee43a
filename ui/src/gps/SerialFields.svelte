<!-- A serial port, chosen from those that are plugged in or typed, and its speed. -->
<script lang="ts">
  import { untrack } from "svelte";
  import Field from "../controls/Field.svelte";
  import Select from "../controls/Select.svelte";
  import TextField from "../controls/TextField.svelte";
  import { serialPorts } from "../node/calls";
  import { HOST_COMPUTER } from "../node/platform";

  const BAUD_RATES = ["4800", "9600", "19200", "38400", "57600", "115200"];
  /** Nothing tells the window when a receiver is plugged in, so it asks. */
  const PORT_CHECK_MS = 2000;

  let { device = $bindable(), baud = $bindable() }: { device: string; baud: string } = $props();

  // The settings file may name a rate of its own, which must stay on offer.
  const rates = [...new Set([...BAUD_RATES, untrack(() => baud)])].map((name) => ({ name }));
  let ports: string[] = $state.raw([]);

  $effect(() => {
    // A port can still be typed if none can be listed.
    const look = async (): Promise<string[]> =>
      (ports = [...new Set(await serialPorts().catch(() => []))]);
    void look();
    const timer = setInterval(look, PORT_CHECK_MS);
    return () => clearInterval(timer);
  });
</script>

{#if ports.length > 0}
  <Field label="Ports on {HOST_COMPUTER}">
    {#snippet children(id)}
      <Select
        {id}
        label="Ports on {HOST_COMPUTER}"
        options={ports.map((name) => ({ name }))}
        placeholder="Choose one"
        bind:value={device}
        testid="gps-ports"
      />
    {/snippet}
  </Field>
{:else}
  <p class="hint" data-testid="gps-no-ports">
    No serial port is found. Plug the receiver in, or type its port.
  </p>
{/if}
<div>
  <TextField
    label="Port"
    placeholder="/dev/ttyUSB0 or COM3"
    bind:value={device}
    testid="gps-device"
  />
  <Field label="Baud">
    {#snippet children(id)}
      <Select {id} label="Baud" options={rates} bind:value={baud} testid="gps-baud" />
    {/snippet}
  </Field>
</div>

<style>
  div {
    display: grid;
    grid-template-columns: minmax(0, 1fr) 8.5em;
    gap: var(--space-2);
  }
</style>
