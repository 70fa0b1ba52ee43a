<!-- Adds a radio: by a port that probably has one, or by a typed address. -->
<script lang="ts">
  import Usb from "@lucide/svelte/icons/usb";
  import Button from "../controls/Button.svelte";
  import Entry from "../controls/Entry.svelte";
  import Row from "../controls/Row.svelte";
  import Segmented, { type Segment } from "../controls/Segmented.svelte";
  import type { RadioPort, RadioStatus } from "../node/api";
  import { radioPorts } from "../node/calls";
  import { HOST_COMPUTER } from "../node/platform";
  import { addressOf, isSameAddress, withoutKind, type Connection } from "./address";
  import { addRadio } from "./change";

  /** A radio that is plugged in appears within this time. */
  const SEARCH_INTERVAL_MS = 2000;

  const CONNECTIONS: Segment<Connection>[] = [
    { value: "tcp", label: "Network" },
    { value: "ble", label: "Bluetooth" },
    { value: "serial", label: "Other port" },
  ];
  const FIELDS: Record<Connection, { label: string; placeholder: string }> = {
    tcp: { label: "The radio's network address", placeholder: "host or host:port" },
    ble: { label: "The radio's Bluetooth name", placeholder: "Meshtastic_1a2b" },
    serial: { label: "The name of the serial port", placeholder: "COM5 or /dev/ttyUSB0" },
  };

  let { radios }: { radios: RadioStatus[] } = $props();

  let connection: Connection = $state("tcp");
  let ports: RadioPort[] = $state.raw([]);
  const unused = $derived(ports.filter(({ connect }) => !known(connect)));

  function known(address: string): RadioStatus | undefined {
    return radios.find(({ connect }) => isSameAddress(connect, address));
  }

  /** A radio that is already there keeps its choices. */
  function add(address: string): Promise<boolean> {
    return addRadio(address, known(address)?.choices);
  }

  async function search(): Promise<void> {
    ports = await radioPorts().catch(() => []);
  }

  $effect(() => {
    void search();
    const timer = setInterval(() => void search(), SEARCH_INTERVAL_MS);
    return () => clearInterval(timer);
  });
</script>

{#snippet port({ connect, product, isLikely }: RadioPort)}
  <Row name={product ?? "Serial port"} detail={withoutKind(connect)} testid="radio-port">
    <Button
      look={isLikely ? "primary" : "plain"}
      icon={Usb}
      aria-label="Connect to {withoutKind(connect)}"
      data-testid="radio-port-connect"
      onclick={() => add(connect)}
    >
      Connect
    </Button>
  </Row>
{/snippet}

{#each unused.filter(({ isLikely }) => isLikely) as each (each.connect)}
  {@render port(each)}
{:else}
  <p class="hint" data-testid="radio-no-port">
    Plug a radio into {HOST_COMPUTER} by USB, and it appears here. Or connect in another way:
  </p>
{/each}
<Segmented
  label="Connection"
  segments={CONNECTIONS}
  value={connection}
  testid="radio-connection"
  onchange={(chosen) => (connection = chosen)}
/>
<Entry
  {...FIELDS[connection]}
  action="Add"
  testid="radio-address"
  onenter={(typed) => add(addressOf(connection, typed))}
/>
{#if connection === "ble"}
  <p class="hint">
    Pair the radio with {HOST_COMPUTER} first, and disconnect any phone from it. Bluetooth has not been
    tested with a radio.
  </p>
{:else if connection === "serial"}
  {#each unused.filter(({ isLikely }) => !isLikely) as each (each.connect)}
    {@render port(each)}
  {/each}
{/if}
