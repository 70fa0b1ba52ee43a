<!-- A way into a room, with a line from one of its messages. -->
<script lang="ts">
  import Badge from "../controls/Badge.svelte";
  import ForeignText from "../controls/ForeignText.svelte";
  import type { ChatMessage, RoomId } from "../node/api";
  import { formatMoment } from "../time/calendar";
  import UnverifiedMark from "../trust/UnverifiedMark.svelte";
  import { roomKey, senderName } from "./room";
  import RoomIcon from "./RoomIcon.svelte";
  import { isUnverified } from "./unverified";

  interface Props {
    room: RoomId;
    name: string;
    message?: ChatMessage | null;
    /** Stands in for the message when there is none. */
    note?: string;
    unread?: number;
    testid: string;
    onclick: () => void;
  }

  let { room, name, message, note, unread = 0, testid, onclick }: Props = $props();

  const received = $derived(message && !message.progress ? message.seq : null);
  const unverified = $derived(received !== null && isUnverified(received));
</script>

<button type="button" data-testid={testid} data-room={roomKey(room)} {onclick}>
  <RoomIcon {room} />
  <span class="lines">
    <span class="line">
      <strong><ForeignText text={name} /></strong>
      {#if message}
        <span class="aside hint figures">
          {#await unverified then isSo}
            {#if isSo}<UnverifiedMark testid="room-unverified" />{/if}
          {/await}
          {formatMoment(message.heard, Date.now())}
        </span>
      {/if}
    </span>
    <span class={["line hint", { unread }]}>
      {#if message}
        {#if room.kind !== "direct" || message.progress}
          <span class="sender"><ForeignText text={senderName(message)} />:</span>
        {/if}
        <ForeignText text={message.text} />
      {:else if note}
        <ForeignText text={note} />
      {/if}
      <span class="aside"><Badge count={unread} testid="room-unread" /></span>
    </span>
  </span>
</button>

<style>
  button {
    position: relative;
    display: flex;
    align-items: center;
    gap: var(--space-3);
    width: 100%;
    min-width: 0;
    padding: var(--space-2) var(--space-4);
    text-align: left;
    outline-offset: -2px;
  }

  button:hover {
    background: var(--surface-hover);
  }

  .lines {
    flex: 1;
    min-width: 0;
  }

  .line {
    display: flex;
    align-items: center;
    gap: var(--space-1);
  }

  strong {
    min-width: 0;
    font-weight: 600;
  }

  .sender,
  .aside {
    display: flex;
    flex: none;
  }

  .sender {
    max-width: 40%;
  }

  .aside {
    gap: var(--space-2);
    margin-left: auto;
    padding-left: var(--space-1);
  }

  .unread {
    color: var(--text);
  }
</style>
