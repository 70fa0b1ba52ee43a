<!-- The mesh over Bluetooth: its switch, how it is doing, and how hard it looks for others. -->
<script lang="ts">
  import Caution from "../controls/Caution.svelte";
  import ExplainedSwitch from "../controls/ExplainedSwitch.svelte";
  import ForeignText from "../controls/ForeignText.svelte";
  import Segmented from "../controls/Segmented.svelte";
  import StatusLine from "../controls/StatusLine.svelte";
  import { sentence } from "../messages/sentence";
  import type { MeshStatus } from "../node/api";
  import { bluetoothCondition, POWERS } from "./bluetooth";
  import { changeMesh } from "./change";

  const MODES = (["full", "balanced", "low"] as const).map((value) => ({
    value,
    label: POWERS[value].name,
  }));

  let { mesh }: { mesh: MeshStatus } = $props();

  const { ble: on, power } = $derived(mesh.choices);
  const { advertisingProblem, overridden } = $derived(mesh.link.ble);
  const condition = $derived(bluetoothCondition(mesh));
</script>

<ExplainedSwitch
  label="Link over Bluetooth"
  {on}
  testid="ble-switch"
  onchange={(ble) => changeMesh({ ble })}
>
  Reaches Pickets nearby, with no Wi-Fi or pairing.
</ExplainedSwitch>

{#if condition}
  <StatusLine {...condition} testid="ble-status" />
  {#if advertisingProblem}
    <Caution testid="ble-central-only">
      <strong>It cannot advertise,</strong> so it joins as a central: others cannot find it, but it
      links with those that it finds.{power === "low" ? " Low Power counts as Balanced." : ""}
      <ForeignText text={sentence(advertisingProblem)} wrap />
    </Caution>
  {/if}

  <Segmented
    label="Bluetooth power"
    segments={MODES}
    value={power}
    testid="ble-power"
    onchange={(chosen) => changeMesh({ power: chosen })}
  />
  {#if overridden && power !== "full"}
    <Caution testid="ble-overridden">
      <strong>Running at Full,</strong> because this device is a bridge and peers depend on it. It
      goes back to {POWERS[power].name} when they leave or the bridge stops.
    </Caution>
  {/if}
  <dl class="hint">
    {#each MODES as { value, label } (value)}
      <div class={{ chosen: value === power }}>
        <dt>{label}</dt>
        <dd>{POWERS[value].effect}</dd>
      </div>
    {/each}
  </dl>
{/if}

<style>
  dl {
    display: grid;
    gap: var(--space-1);
  }

  div {
    display: grid;
    grid-template-columns: 6.5em minmax(0, 1fr);
  }

  dt {
    font-weight: 600;
  }

  .chosen {
    color: var(--text);
  }
</style>
