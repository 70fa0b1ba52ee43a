<!-- One radio: how it is doing, and the operator's choices for it. -->
<script lang="ts">
  import Card from "../controls/Card.svelte";
  import ConfirmButton from "../controls/ConfirmButton.svelte";
  import Disclosure from "../controls/Disclosure.svelte";
  import ForeignText from "../controls/ForeignText.svelte";
  import Readings from "../controls/Readings.svelte";
  import StatusLine from "../controls/StatusLine.svelte";
  import Switch from "../controls/Switch.svelte";
  import type { RadioStatus, Status } from "../node/api";
  import { withoutKind } from "./address";
  import AirtimeBudget from "./AirtimeBudget.svelte";
  import { changing, choose, removeRadio } from "./change";
  import ChannelChoice from "./ChannelChoice.svelte";
  import RadioCrossings from "./RadioCrossings.svelte";
  import RadioWarnings from "./RadioWarnings.svelte";
  import SilenceChoices from "./SilenceChoices.svelte";
  import { conditionOf } from "./state";
  import UnreadableSenders from "./UnreadableSenders.svelte";

  let { entry, status }: { entry: RadioStatus; status: Status } = $props();

  const { radio } = $derived(entry.link);
  const name = $derived(radio?.name ?? withoutKind(entry.connect));
</script>

<Card data-testid="radio" data-connect={entry.connect}>
  <div>
    <Switch
      on={entry.choices.enabled}
      testid="radio-switch"
      onchange={(enabled) => choose(entry, { enabled })}
    >
      <strong><ForeignText text={name} /></strong>
    </Switch>
    <StatusLine {...conditionOf(entry, status.mode)} testid="radio-state" />
  </div>
  {#if changing.has(entry.connect)}
    <StatusLine tone="pending" text="Changing the radio's settings…" testid="radio-changing" />
  {/if}

  {#if radio}
    <RadioWarnings {entry} {radio} {status} />
    <UnreadableSenders senders={radio.unreadable} />
    <ChannelChoice {entry} {radio} />
    <RadioCrossings {entry} {radio} />
    <AirtimeBudget {radio} />
  {/if}
  <div>
    <SilenceChoices {entry} mode={status.mode} />
    <Disclosure title="About this radio" testid="radio-about">
      <Readings
        readings={[
          { name: "Address", value: entry.connect },
          { name: "Firmware", value: radio?.firmware ?? null },
          { name: "Preset", value: radio?.preset ?? null },
          { name: "Other nodes", value: radio?.nodes.toLocaleString("en") ?? null },
        ]}
      />
    </Disclosure>
  </div>

  <footer>
    <ConfirmButton
      verb="Remove"
      noun="radio"
      {name}
      testid="radio-remove"
      onconfirm={() => removeRadio(entry)}
    >
      Picket disconnects. The radio keeps its channels and their keys, and goes on transmitting by
      itself. To disconnect for a while, turn it off here instead.
    </ConfirmButton>
  </footer>
</Card>

<style>
  strong {
    font-weight: 600;
  }

  footer {
    display: flex;
    justify-content: flex-end;
    margin: calc(-1 * var(--space-2));
  }
</style>
