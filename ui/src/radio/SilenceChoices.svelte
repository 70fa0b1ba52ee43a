<!-- The ways to make a radio send less: from Picket, of its own position, or at all. -->
<script lang="ts">
  import MapPinOff from "@lucide/svelte/icons/map-pin-off";
  import Button from "../controls/Button.svelte";
  import ExplainedSwitch from "../controls/ExplainedSwitch.svelte";
  import type { Mode, RadioStatus } from "../node/api";
  import { changing, choose, reconfigure } from "./change";

  let { entry, mode }: { entry: RadioStatus; mode: Mode } = $props();

  const { radio } = $derived(entry.link);
</script>

<div>
  <ExplainedSwitch
    label="Receive only"
    on={entry.choices.receiveOnly}
    testid="radio-receive-only"
    onchange={(receiveOnly) => choose(entry, { receiveOnly })}
  >
    When this is on, Picket sends nothing by this radio, not even your alert.
  </ExplainedSwitch>
  {#if radio}
    <ExplainedSwitch
      label="Transmitter"
      on={radio.transmits}
      testid="radio-transmitter"
      onchange={(on) => reconfigure(entry, on ? "transmitterOn" : "transmitterOff")}
    >
      When this is off, the radio sends and relays nothing, also without Picket.
    </ExplainedSwitch>
    <p class="hint" data-testid="radio-own-position">
      The radio {radio.sharesPosition ? "shares" : "does not share"} its own position.
    </p>
    <!-- In Listen the warnings have this button. -->
    {#if radio.sharesPosition && mode === "active"}
      <Button
        icon={MapPinOff}
        disabled={changing.has(entry.connect)}
        data-testid="radio-stop-position"
        onclick={() => reconfigure(entry, "stopPosition")}
      >
        Stop sharing its position
      </Button>
    {/if}
  {/if}
</div>

<style>
  div {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: var(--space-2);
  }
</style>
