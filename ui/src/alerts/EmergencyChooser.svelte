<!-- Raises, changes or cancels the operator's alert, and says beforehand what that will do. -->
<script lang="ts">
  import Circle from "@lucide/svelte/icons/circle";
  import CircleDot from "@lucide/svelte/icons/circle-dot";
  import { untrack } from "svelte";
  import Button from "../controls/Button.svelte";
  import Caution from "../controls/Caution.svelte";
  import { panel } from "../frame/panel.svelte";
  import { ageOf, lostFix } from "../gps/fix";
  import { coverageOf } from "../links/coverage";
  import { send, sendAsActive } from "../messages/send";
  import type { Status } from "../node/api";
  import { radioReach } from "../radio/state";
  import { silenceAmong } from "../servers/channels";
  import { now } from "../time/clock";
  import HoldButton from "./HoldButton.svelte";
  import { KIND_NAMES, KINDS } from "./kinds";

  let { status, onclose }: { status: Status; onclose: () => void } = $props();

  const live = $derived(status.emergency?.cancelling === false ? status.emergency.kind : null);
  const listening = $derived(status.mode === "listen");
  const lost = $derived(lostFix(status.gps));
  let kind = $state(untrack(() => live) ?? "nineOneOne");

  function raise(): void {
    void sendAsActive({ type: "raiseEmergency", kind }, status.mode);
    onclose();
  }

  function cancel(): void {
    void send({ type: "cancelEmergency" });
    onclose();
  }

  function setPosition(): void {
    onclose();
    void panel.show("settings", "own-position");
  }
</script>

<div
  class="chooser"
  role="dialog"
  aria-labelledby="emergency-title"
  data-testid="emergency-chooser"
  {@attach (chooser) => chooser.querySelector<HTMLElement>(":scope > button")?.focus()}
>
  <h2 id="emergency-title">{live ? "Change or cancel your alert" : "Call for help"}</h2>

  <div class="kinds" role="group" aria-label="Type of alert">
    {#each KINDS as each (each)}
      <Button
        icon={each === kind ? CircleDot : Circle}
        aria-pressed={each === kind}
        data-testid="emergency-kind-{each}"
        onclick={() => (kind = each)}
      >
        {KIND_NAMES[each]}
      </Button>
    {/each}
  </div>

  {#if kind === live}
    {#if listening}
      <Caution testid="emergency-listening">
        You are in Listen, so the cancellation will wait until you go Active.
      </Caution>
    {/if}
    <HoldButton
      label="Hold to cancel your {KIND_NAMES[kind]}"
      look="plain"
      testid="emergency-cancel"
      onheld={cancel}
    />
  {:else}
    {#if listening}
      <Caution testid="emergency-listening">
        You are in Listen. Sending goes Active, which shares your position.
      </Caution>
    {/if}
    {#if coverageOf(status).reach !== "network"}
      <Caution testid="emergency-no-link">
        {#if silenceAmong(status.upstreams)}
          Nobody will get the alert until you turn on a channel that can send, under Servers.
        {:else if radioReach(status) === "nowhere"}
          Your radio cannot send the alert, and no other link reaches a network. See Radios, under
          Links.
        {:else}
          No link reaches a network. The alert will go as soon as one does.
        {/if}
      </Caution>
    {/if}
    {#if status.position === null || lost}
      <div class="unplaced">
        {#if lost}
          <Caution testid="emergency-lost-fix">
            Your GPS fix is lost. Your last known position, {ageOf(lost, now())} old, will be sent.
          </Caution>
        {:else}
          <Caution testid="emergency-no-position">
            You have no position. It goes without one.
          </Caution>
        {/if}
        <Button data-testid="emergency-position" onclick={setPosition}>Set position</Button>
      </div>
    {/if}
    <HoldButton
      label="Hold to {listening ? 'go Active and send' : live ? 'change to' : 'send'} {KIND_NAMES[
        kind
      ]}"
      look="alarm"
      testid="emergency-raise"
      onheld={raise}
    />
  {/if}
</div>

<style>
  .chooser {
    display: grid;
    gap: var(--space-2);
    width: calc(var(--panel-width) + 2 * var(--space-5));
    max-width: 100%;
    padding: var(--space-3);
    overflow-y: auto;
    border: 1px solid var(--border-strong);
    border-radius: var(--radius-large);
    background: var(--surface);
    box-shadow: var(--shadow);
    pointer-events: auto;
  }

  h2 {
    font-size: var(--text-l);
  }

  .kinds {
    display: grid;
    grid-template-columns: 1fr 1fr;
    gap: var(--space-2);
  }

  .kinds > :global(button) {
    justify-content: flex-start;
    padding-right: 0;
  }

  .unplaced {
    display: grid;
    grid-template-columns: 1fr auto;
    gap: var(--space-2);
  }
</style>
