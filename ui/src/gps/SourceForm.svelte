<!-- Where the operator's position comes from. No port is opened until the form is sent. -->
<script lang="ts">
  import { untrack } from "svelte";
  import Button from "../controls/Button.svelte";
  import Caution from "../controls/Caution.svelte";
  import Form from "../controls/Form.svelte";
  import Segmented, { type Segment } from "../controls/Segmented.svelte";
  import TextField from "../controls/TextField.svelte";
  import { send } from "../messages/send";
  import type { Receiver } from "../node/api";
  import { draftOf, isSame, receiverOf, type Source } from "./receiver";
  import SerialFields from "./SerialFields.svelte";

  const SOURCES: Segment<Source>[] = [
    { value: "hand", label: "By\u00a0hand" },
    { value: "gpsd", label: "gpsd" },
    { value: "serial", label: "Serial" },
    { value: "udp", label: "UDP" },
  ];

  let { saved }: { saved: Receiver | null } = $props();

  const inUse: Source = $derived(saved?.type ?? "hand");
  let source = $derived(inUse);
  let draft = $state(untrack(() => draftOf(saved)));

  const receiver = $derived(receiverOf(source, draft));
  const exposed = $derived(!/^(127\.|\[::1\])/.test(draft.udp.trim()));

  async function use(): Promise<void> {
    // Starting the same receiver again would only forget its fix.
    if (!isSame(receiver, saved)) await send({ type: "setGps", receiver });
  }

  function choose(chosen: Source): void {
    source = chosen;
    if (chosen === "hand") void use();
  }
</script>

<Form onsubmit={use}>
  <Segmented
    label="Source of your position"
    segments={SOURCES}
    value={source}
    testid="gps-source"
    onchange={choose}
  />
  {#if source === "gpsd"}
    <TextField label="Address of gpsd" bind:value={draft.gpsd} testid="gps-address" />
  {:else if source === "serial"}
    <SerialFields bind:device={draft.device} bind:baud={draft.baud} />
  {:else if source === "udp"}
    <TextField label="Listen for NMEA on" bind:value={draft.udp} testid="gps-address" />
    {#if exposed}
      <Caution testid="gps-exposed">
        Anybody who can reach this port can move your position.
      </Caution>
    {:else}
      <p class="hint">For a phone or another device, use 0.0.0.0:10110.</p>
    {/if}
  {/if}
  {#if receiver && !isSame(receiver, saved)}
    <Button type="submit" look="primary" data-testid="gps-save">Use this receiver</Button>
  {/if}
</Form>
