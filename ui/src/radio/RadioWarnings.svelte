<!-- What the operator should change on a radio, and a button for each change that Picket can make. -->
<script lang="ts">
  import KeyRound from "@lucide/svelte/icons/key-round";
  import MapPinOff from "@lucide/svelte/icons/map-pin-off";
  import RadioTower from "@lucide/svelte/icons/radio-tower";
  import Button from "../controls/Button.svelte";
  import Caution from "../controls/Caution.svelte";
  import ForeignText from "../controls/ForeignText.svelte";
  import { panel } from "../frame/panel.svelte";
  import type { RadioState, RadioStatus, Status } from "../node/api";
  import { changing, reconfigure, setUpMissionChannel } from "./change";

  interface Props {
    entry: RadioStatus;
    radio: RadioState;
    status: Status;
  }

  let { entry, radio, status }: Props = $props();

  const disabled = $derived(changing.has(entry.connect));
  const isListening = $derived(status.mode === "listen");
  const look = $derived(radio.isPrivate || entry.choices.receiveOnly ? "plain" : "primary");
</script>

{#each radio.warnings as text (text)}
  <Caution testid="radio-warning"><ForeignText {text} wrap /></Caution>
{/each}

{#if isListening && radio.sharesPosition}
  <Button
    look="primary"
    icon={MapPinOff}
    {disabled}
    data-testid="radio-fix-position"
    onclick={() => reconfigure(entry, "stopPosition")}
  >
    Stop sharing its position
  </Button>
{/if}
{#if !isListening && !entry.choices.receiveOnly && !radio.transmits}
  <Button
    look="primary"
    icon={RadioTower}
    {disabled}
    data-testid="radio-fix-transmitter"
    onclick={() => reconfigure(entry, "transmitterOn")}
  >
    Turn the transmitter on
  </Button>
{/if}
{#if !radio.isMissionChannel && status.key.fingerprint !== null}
  <Button
    {look}
    icon={KeyRound}
    {disabled}
    data-testid="radio-set-up"
    onclick={() => setUpMissionChannel(entry)}
  >
    Set up the mission's channel
  </Button>
  <p class="hint">It is private. Each Picket with your mission key sets up the same channel.</p>
{:else if !radio.isPrivate && !radio.isMissionChannel}
  <Button
    {look}
    icon={KeyRound}
    data-testid="radio-get-key"
    onclick={() => panel.show("mesh", "mission-key")}
  >
    Get a mission key
  </Button>
  <p class="hint">The mission's channel needs a mission key. Make or scan one, then come back.</p>
{/if}
