<!-- Somebody else's alert: who, what and where, and what the operator can do about it. -->
<script lang="ts">
  import BellOff from "@lucide/svelte/icons/bell-off";
  import MapPin from "@lucide/svelte/icons/map-pin";
  import MessageSquare from "@lucide/svelte/icons/message-square";
  import SirenIcon from "@lucide/svelte/icons/siren";
  import { tick } from "svelte";
  import { openRoom } from "../chat/conversation.svelte";
  import Button from "../controls/Button.svelte";
  import ForeignText from "../controls/ForeignText.svelte";
  import { ignoreRepeat } from "../controls/repeat";
  import { send } from "../messages/send";
  import type { AlertStatus, Status } from "../node/api";
  import { picture } from "../state/picture";
  import { view } from "../state/view.svelte";
  import { now } from "../time/clock";
  import UnverifiedMark from "../trust/UnverifiedMark.svelte";
  import { UNVERIFIED_MEANS } from "../trust/words";
  import Banner from "./Banner.svelte";
  import CancellationNote from "./CancellationNote.svelte";
  import { evidenceOf } from "./evidence";
  import { alertFacts } from "./facts";

  let { alert, status }: { alert: AlertStatus; status: Status } = $props();

  const id = $props.id();
  const { uid, sender, position, acknowledged } = $derived(alert);
  const evidence = $derived(evidenceOf(uid, status));
  const cancellation = $derived(evidence?.cancellation);
  let confirming = $state(false);

  function acknowledge(event: MouseEvent): void {
    // The next alert moves into this one's place, where a double click would silence it unread.
    if (event.detail <= 1) void send({ type: "acknowledgeAlert", uid });
  }

  function show(): void {
    if (sender !== null && picture.find(sender)) view.select(sender);
    if (position) view.destination = { position };
  }

  async function confirm(asking: boolean): Promise<void> {
    confirming = asking;
    await tick();
    document.getElementById(id)?.focus();
  }
</script>

<Banner
  tone={acknowledged ? "quiet" : "alarm"}
  icon={acknowledged ? BellOff : SirenIcon}
  data-testid="alert"
  data-uid={uid}
  data-acknowledged={acknowledged}
>
  {#snippet heading()}
    <span class="kind" data-testid="alert-name"><ForeignText text={alert.name} /></span>
    <span class="aside">from</span>
    <span class="callsign" data-testid="alert-callsign"><ForeignText text={alert.callsign} /></span>
    {#if acknowledged}<span class="aside">· Acknowledged</span>{/if}
    {#if evidence?.unverified}<UnverifiedMark testid="alert-unverified" size={16} />
      <span class="meaning">{UNVERIFIED_MEANS}</span>{/if}
  {/snippet}

  {#if confirming}
    Dismiss it only if the sender is {cancellation ? "safe or gone" : "gone"}. This does not cancel
    it for anybody else.
  {:else}
    <!-- Or a screen reader would read the whole alert again every second. -->
    <span aria-live="off" data-testid="alert-facts">
      {alertFacts(alert, status.display, now()).join(" · ")}
    </span>
  {/if}
  {#if cancellation}<CancellationNote {cancellation} />{/if}

  {#snippet actions()}
    {#if confirming}
      <Button
        data-testid="alert-dismiss-confirm"
        onclick={() => send({ type: "dismissAlert", uid })}
      >
        {cancellation ? "Dismiss the alert" : "Sender is gone: dismiss"}
      </Button>
      <Button
        {id}
        look="primary"
        data-testid="alert-keep"
        onkeydown={ignoreRepeat}
        onclick={() => confirm(false)}
      >
        Keep it
      </Button>
    {:else}
      {#if !acknowledged}
        <Button look="primary" icon={BellOff} data-testid="alert-acknowledge" onclick={acknowledge}>
          Acknowledge
        </Button>
      {/if}
      {#if position}
        <Button icon={MapPin} data-testid="alert-show" onclick={show}>Show on map</Button>
      {/if}
      {#if sender !== null && !status.firstRun}
        <Button
          icon={MessageSquare}
          data-testid="alert-message"
          onclick={() => openRoom({ kind: "direct", key: sender })}
        >
          Message
        </Button>
      {/if}
      <Button
        {id}
        data-testid="alert-dismiss"
        onkeydown={ignoreRepeat}
        onclick={() => confirm(true)}
      >
        Dismiss…
      </Button>
    {/if}
  {/snippet}
</Banner>

<style>
  .kind {
    flex: none;
    max-width: 40%;
  }

  .callsign {
    min-width: 0;
  }

  /* It takes only the room that the callsign leaves. */
  .meaning {
    flex: 1 1 0;
    align-self: center;
    overflow: hidden;
    font-size: var(--text-s);
    font-weight: 500;
    text-overflow: ellipsis;
    white-space: nowrap;
  }

  .aside {
    flex: none;
    font-weight: 500;
  }
</style>
