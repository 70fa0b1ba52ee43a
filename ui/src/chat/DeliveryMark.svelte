<!-- How far one of the operator's messages has got, in a sign and in words. -->
<script lang="ts">
  import ArrowRight from "@lucide/svelte/icons/arrow-right";
  import CheckCheck from "@lucide/svelte/icons/check-check";
  import CircleAlert from "@lucide/svelte/icons/circle-alert";
  import Clock from "@lucide/svelte/icons/clock";
  import Eye from "@lucide/svelte/icons/eye";
  import type { Confirmation, Progress, RoomId } from "../node/api";
  import { isChannel } from "../radio/names";
  import ConfirmedNames from "./ConfirmedNames.svelte";
  import { describeProgress, whyWaiting, type Obstacle } from "./progress";

  const ICONS = {
    queued: Clock,
    // A tick would say that it has arrived.
    sent: ArrowRight,
    failed: CircleAlert,
    delivered: CheckCheck,
    read: Eye,
  };

  /** More names than this are folded away, so that they do not push the messages out of sight. */
  const MOST_NAMES = 6;

  interface Props {
    progress: Progress;
    room: RoomId;
    confirmations: Confirmation[];
    obstacle: Obstacle;
  }

  let { progress, room, confirmations, obstacle }: Props = $props();

  const { delivery } = $derived(progress);
  const Icon = $derived(ICONS[delivery]);
  const kind = $derived(isChannel(room) ? "channel" : room.kind);
  const { name, caution } = $derived(describeProgress(progress, kind, confirmations.length));
  const why = $derived(whyWaiting(progress, obstacle));
</script>

<span class={["mark", delivery]} data-testid="message-delivery" data-delivery={delivery}>
  <Icon size={13} />{name}
</span>
{#if room.kind !== "direct" && confirmations.length > 0}
  <div class="names" data-testid="message-confirmations">
    <ConfirmedNames {confirmations} most={MOST_NAMES}>Received by</ConfirmedNames>
  </div>
{/if}
{#if caution}<span class="why" data-testid="message-caution">{caution}</span>{/if}
{#if why}<span class="why" data-testid="message-waiting">{why}</span>{/if}

<style>
  .mark {
    display: flex;
    align-items: center;
    gap: var(--space-1);
    margin-left: var(--space-1);
    font-weight: 500;
  }

  .queued {
    color: var(--warning);
  }

  .failed {
    color: var(--danger);
  }

  .read {
    color: var(--accent);
  }

  .names {
    --align-names: flex-end;
    width: 100%;
    padding-block: var(--space-1);
  }

  .why {
    width: 100%;
    text-align: right;
  }
</style>
