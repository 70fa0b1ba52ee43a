<!-- The channel that Picket uses on a radio, and whether TAK may go on a public one. -->
<script lang="ts">
  import { giveWayToAlarms } from "../alerts/alarm.svelte";
  import Button from "../controls/Button.svelte";
  import Dialog from "../controls/Dialog.svelte";
  import ExplainedSwitch from "../controls/ExplainedSwitch.svelte";
  import Field from "../controls/Field.svelte";
  import Select from "../controls/Select.svelte";
  import type { RadioState, RadioStatus } from "../node/api";
  import { choose } from "./change";

  let { entry, radio }: { entry: RadioStatus; radio: RadioState } = $props();

  let asking = $state(false);
  giveWayToAlarms(onclose);

  const { channel, allowPublic, receiveOnly } = $derived(entry.choices);
  const isPublic = $derived(radio.channel !== null && !radio.isPrivate);
  const privacy = $derived(radio.isMissionChannel ? "private, from the mission key" : "private");
  const label = $derived(
    radio.channel === null ? "Channel" : `Channel (${isPublic ? "public" : privacy})`,
  );
  const options = $derived([
    { name: channel === null ? `Automatic: ${radio.channel ?? "none"}` : "Automatic", value: "" },
    ...[...new Set(radio.channels)].filter(Boolean).map((name) => ({ name })),
  ]);

  /** Consent to one public channel is not consent to the next. */
  function pick(name: string): void {
    if (name !== (channel ?? "")) void choose(entry, { channel: name || null, allowPublic: false });
  }

  function onclose(): void {
    asking = false;
  }

  function insist(): void {
    void choose(entry, { allowPublic: true });
    onclose();
  }
</script>

<Field {label}>
  {#snippet children(id)}
    <Select
      {id}
      label="Channel"
      {options}
      bind:value={() => channel ?? "", pick}
      placeholder={radio.channel ?? `${channel} (not on this radio)`}
      testid="radio-channel"
    />
  {/snippet}
</Field>

{#if allowPublic || (isPublic && !receiveOnly)}
  <ExplainedSwitch
    label="Send TAK on a public channel"
    on={allowPublic}
    testid="radio-allow-public"
    onchange={(on) => (on ? (asking = true) : choose(entry, { allowPublic: false }))}
  >
    Anybody in range can read a public channel.
  </ExplainedSwitch>
{/if}

{#if asking}
  <Dialog title="Send TAK on a public channel?" testid="radio-public-question" {onclose}>
    <p>
      Anybody in range can then read your position, chat, markers and alerts. Other radios may copy
      them to the internet.
    </p>
    {#snippet actions()}
      <Button look="danger" data-testid="radio-public-confirm" onclick={insist}>
        Send in public
      </Button>
    {/snippet}
  </Dialog>
{/if}
