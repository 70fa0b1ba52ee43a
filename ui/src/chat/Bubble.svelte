<!-- One message: who, when, what and how private; and for the operator's own, how far it has got. -->
<script lang="ts">
  import type { ChatMessage, Evidence } from "../node/api";
  import { formatMoment, formatTime } from "../time/calendar";
  import { UNVERIFIED_MEANS } from "../trust/words";
  import DeliveryMark from "./DeliveryMark.svelte";
  import EncryptionMark from "./EncryptionMark.svelte";
  import type { Obstacle } from "./progress";
  import Sender from "./Sender.svelte";
  import SourceMark from "./SourceMark.svelte";

  /** A message that arrives this long after it was written says when that was. */
  const LATE_MS = 120_000;

  interface Props {
    message: ChatMessage;
    evidence: Evidence | undefined;
    obstacle: Obstacle;
    /** A search led to it. */
    sought: boolean;
    /** It says what "not end-to-end encrypted" means. One message in a room is enough. */
    explained: boolean;
    /** The same, for "unverified". */
    explainsUnverified: boolean;
  }

  let { message, evidence, obstacle, sought, explained, explainsUnverified }: Props = $props();

  const { seq, room, text, time, heard, progress } = $derived(message);
</script>

<div
  class={["bubble", { own: progress, sought }]}
  aria-current={sought || undefined}
  data-testid="message"
  data-seq={seq}
  data-own={progress !== null}
>
  {#if progress}<span class="visually-hidden">You</span>{:else}<Sender {message} />{/if}
  <p dir="auto" data-testid="message-text">{text}</p>
  <div class="footer hint figures">
    {#if evidence}<SourceMark {evidence} />{/if}
    {#if heard - time > LATE_MS}Written {formatMoment(time, heard)}, arrived{/if}
    {#if evidence?.endToEnd}<EncryptionMark endToEnd />{/if}
    <time>{formatTime(heard)}</time>
    {#if progress}
      <DeliveryMark {progress} {room} confirmations={evidence?.confirmations ?? []} {obstacle} />
    {/if}
    {#if explainsUnverified}<div class="meaning">{UNVERIFIED_MEANS}</div>{/if}
    {#if evidence?.endToEnd === false}<EncryptionMark endToEnd={false} {explained} />{/if}
  </div>
</div>

<style>
  .bubble {
    position: relative;
    flex: none;
    align-self: flex-start;
    max-width: 88%;
    padding: var(--space-2) var(--space-3) var(--space-1);
    border: 1px solid var(--border);
    border-radius: var(--radius-large);
    background: var(--surface-raised);
  }

  .bubble:not(.own) {
    border-bottom-left-radius: 0;
  }

  .own {
    align-self: flex-end;
    border-bottom-right-radius: 0;
    background: var(--accent-surface);
  }

  .sought {
    border-color: var(--accent);
    box-shadow: 0 0 0 2px var(--accent);
  }

  p {
    overflow: hidden;
    filter: var(--foreign-colors);
    overflow-wrap: anywhere;
    white-space: pre-wrap;
    cursor: text;
  }

  .meaning {
    width: 100%;
    text-align: right;
  }

  .footer {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    justify-content: flex-end;
    gap: 0 var(--space-1);
  }
</style>
