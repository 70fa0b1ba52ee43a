<!-- A room's history. It stays at the end unless scrolled away, and marks as read what is seen. -->
<script lang="ts">
  import ArrowDown from "@lucide/svelte/icons/arrow-down";
  import MessageSquare from "@lucide/svelte/icons/message-square";
  import { tick, untrack } from "svelte";
  import Button from "../controls/Button.svelte";
  import EmptyState from "../controls/EmptyState.svelte";
  import { send } from "../messages/send";
  import { formatDay, sameDay } from "../time/calendar";
  import { hasAttention } from "./attention";
  import Bubble from "./Bubble.svelte";
  import type { Visit } from "./conversation.svelte";
  import Divider from "./Divider.svelte";
  import * as history from "./history";
  import type { Obstacle } from "./progress";
  import { distanceToEnd, inView, returnTo, type Place } from "./scroll";
  import { Transcript } from "./transcript.svelte";

  /** This near the end counts as at it. */
  const END_PX = 16;
  /** The next page is fetched this far ahead of the reader. */
  const AHEAD_PX = 300;
  /** Room above the first message of a visit, for its dividers and a little of what came before. */
  const LEAD_PX = 72;

  interface Props {
    visit: Visit;
    revision: number;
    obstacle: Obstacle;
    unread: number;
  }

  let { visit, revision, obstacle, unread }: Props = $props();

  const { room, seq: sought } = untrack(() => visit);
  const transcript = new Transcript(room);
  const messages = $derived(transcript.stretch?.messages ?? []);
  const lastUnsealed = $derived(
    messages.filter(({ seq }) => transcript.evidence[seq]?.endToEnd === false).at(-1)?.seq,
  );
  const lastUnverified = $derived(
    messages.findLast(({ seq }) => transcript.evidence[seq]?.unverified)?.seq,
  );

  /** Null once the room is closed, when a last scroll event may still be on its way. */
  let list: HTMLElement | null;
  let atEnd = $state(true);
  /** The first message that was unread when the room was opened. */
  let firstUnread: number | undefined = $state();
  let place: Place | undefined;
  let opened = false;
  let readUpTo = 0;
  let pagedFrom: history.Stretch | null = null;

  export function showLatest(): void {
    atEnd = true;
    transcript.move(history.latest);
  }

  const open: history.Move = async (fetch, from) => {
    const stretch = await (sought === null ? history.unread : history.around(sought))(fetch, from);
    firstUnread = stretch.messages.find((message) => message.unread)?.seq;
    const seq = sought ?? firstUnread;
    if (seq !== undefined) [atEnd, place] = [false, { seq, offset: LEAD_PX }];
    opened = true;
    return stretch;
  };

  const refresh: history.Move = async (fetch, from) => {
    if (!opened) return open(fetch, from);
    const stretch = await history.again(fetch, from);
    return atEnd && stretch.newer ? history.latest(fetch) : stretch;
  };

  /** Puts the reader back where they were, after the rows or their frame have changed. */
  function keepPlace(): void {
    if (!list) return;
    if (atEnd) list.scrollTop = list.scrollHeight;
    else if (place) returnTo(list, place);
    look();
  }

  function look(): void {
    if (!list || !transcript.stretch) return;
    const { older, newer } = transcript.stretch;
    const seen = inView(list);
    place = seen[0];
    atEnd = !newer && distanceToEnd(list) < END_PX;
    if (older && list.scrollTop < AHEAD_PX) page(history.earlier);
    else if (newer && distanceToEnd(list) < AHEAD_PX) page(history.later);
    if (hasAttention()) markRead(seen.at(-1)?.seq ?? 0);
  }

  /** Once for each stretch: scrolling asks many times before the page arrives. */
  function page(move: history.Move): void {
    if (pagedFrom !== transcript.stretch) transcript.move(move);
    pagedFrom = transcript.stretch;
  }

  function markRead(seq: number): void {
    if (seq <= readUpTo || !messages.some((each) => each.unread && each.seq <= seq)) return;
    readUpTo = seq;
    void send({ type: "markRead", room, seq });
  }

  $effect(() => {
    void revision;
    transcript.move(refresh);
  });

  $effect(() => {
    void [transcript.stretch, obstacle];
    untrack(keepPlace);
  });

  // After a tick, because one dialog may be giving way to another.
  $effect(() => {
    if (hasAttention()) void tick().then(look);
  });

  $effect(() => {
    const observer = new ResizeObserver(keepPlace);
    if (list) observer.observe(list);
    return () => observer.disconnect();
  });
</script>

<div class="frame">
  <!-- svelte-ignore a11y_no_noninteractive_tabindex (the arrow keys must be able to scroll it) -->
  <div
    id="chat-history"
    class="list"
    role="log"
    aria-label="Messages"
    aria-live={atEnd ? "polite" : "off"}
    tabindex="0"
    data-testid="chat-history"
    bind:this={list}
    onscroll={look}
  >
    {#each messages as message, index (message.seq)}
      {@const previous = messages[index - 1]}
      {#if !previous || !sameDay(previous.heard, message.heard)}
        <Divider text={formatDay(message.heard)} testid="chat-day" />
      {/if}
      {#if message.seq === firstUnread}<Divider text="New" strong testid="chat-new-divider" />{/if}
      <Bubble
        {message}
        evidence={transcript.evidence[message.seq]}
        {obstacle}
        sought={message.seq === sought}
        explained={message.seq === lastUnsealed}
        explainsUnverified={message.seq === lastUnverified}
      />
    {:else}
      {#if transcript.stretch}
        <EmptyState
          icon={MessageSquare}
          title="No messages yet"
          advice="Type one below, or pick a quick reply."
          testid="chat-empty"
        />
      {/if}
    {/each}
  </div>
  {#if !atEnd}
    <div class="latest">
      <Button
        look={unread > 0 ? "primary" : "plain"}
        icon={ArrowDown}
        data-testid="chat-latest"
        onclick={showLatest}
      >
        {unread > 0 ? `${unread} unread` : "Latest"}
      </Button>
    </div>
  {/if}
</div>

<style>
  .frame {
    position: relative;
    flex: 1;
    min-height: calc(2 * var(--target));
  }

  .list {
    position: absolute;
    inset: 0;
    display: flex;
    flex-direction: column;
    gap: var(--space-2);
    padding: var(--space-3);
    overflow: hidden auto;
    overflow-anchor: none;
    isolation: isolate;
    outline-offset: -2px;
  }

  .latest {
    position: absolute;
    right: var(--space-4);
    bottom: var(--space-2);
    border-radius: var(--radius);
    box-shadow: var(--shadow);
  }
</style>
