<!-- One network interface: whether the link may use it, and how that is going. -->
<script lang="ts">
  import Caution from "../controls/Caution.svelte";
  import Readings from "../controls/Readings.svelte";
  import Switch from "../controls/Switch.svelte";
  import type { LanStatus } from "../node/api";
  import { HOST_COMPUTER } from "../node/platform";
  import { chosenNames, toggleInterface } from "./lan";

  interface Props {
    lan: LanStatus;
    name: string;
    onchoose: (names: string[]) => void;
  }

  let { lan, name, onchoose }: Props = $props();

  const addresses = $derived(lan.interfaces.filter((each) => each.name === name));
  const toggled = $derived(toggleInterface(lan, name));
</script>

<li data-testid="lan-interface" data-name={name}>
  <Switch
    on={chosenNames(lan).includes(name)}
    disabled={toggled === null}
    testid="lan-interface-switch"
    onchange={() => toggled && onchoose(toggled)}
  >
    {name}
    {#if addresses[0]?.loopback}<span class="hint">{HOST_COMPUTER} only</span>{/if}
  </Switch>
  {#each addresses as { address, endpoint, problem }, index (index)}
    <Readings
      readings={[
        { name: "Address", value: address },
        { name: "Endpoint", value: endpoint ?? "Not in use", testid: "lan-endpoint" },
      ]}
    />
    {#if problem}<Caution testid="lan-problem">{problem}</Caution>{/if}
  {:else}
    <p class="hint">Not connected. Picket uses it again when it comes back.</p>
  {/each}
  {#if toggled === null && lan.chosen.length > 0}
    <p class="hint">The link needs one interface. To stop it, turn the LAN off.</p>
  {/if}
</li>

<style>
  li {
    display: grid;
    gap: var(--space-1);
    margin-top: var(--space-2);
    padding: var(--space-1) var(--space-3) var(--space-3);
    border: 1px solid var(--border);
    border-radius: var(--radius);
    background: var(--surface-raised);
  }

  span {
    margin-left: var(--space-1);
    font-weight: var(--weight);
  }
</style>
