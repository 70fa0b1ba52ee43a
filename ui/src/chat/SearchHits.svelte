<!-- The messages, from any room, that hold the search words. -->
<script lang="ts">
  import SearchX from "@lucide/svelte/icons/search-x";
  import EmptyState from "../controls/EmptyState.svelte";
  import { Refresher } from "../details/refresher";
  import { failures } from "../messages/failures.svelte";
  import type { ChatMessage } from "../node/api";
  import { searchChat } from "../node/calls";
  import { asFailure } from "../node/client";
  import { openMessage } from "./conversation.svelte";
  import { excerpt } from "./excerpt";
  import { PAGE_LENGTH } from "./history";
  import RoomRow from "./RoomRow.svelte";
  import { rooms } from "./rooms.svelte";

  let { words, revision }: { words: string; revision: number } = $props();

  let hits: ChatMessage[] | null = $state.raw(null);

  const search = new Refresher(
    searchChat,
    (asked, found) => (hits = found.map((hit) => ({ ...hit, text: excerpt(hit.text, asked) }))),
    (error) => failures.report("Could not search the messages", asFailure(error).message),
  );

  // The prop is read through the status, which changes far more often.
  const changes = $derived(revision);

  $effect(() => {
    void changes;
    search.refresh(words);
  });
</script>

{#if hits?.length === 0}
  <EmptyState
    icon={SearchX}
    title="No message matches"
    advice="Try fewer words, or a callsign."
    testid="chat-no-match"
  />
{:else if hits}
  <ul aria-label="Matching messages">
    {#each hits as hit (hit.seq)}
      <li>
        <RoomRow
          room={hit.room}
          name={rooms.name(hit.room)}
          message={hit}
          testid="chat-hit"
          onclick={() => openMessage(hit.room, hit.seq)}
        />
      </li>
    {/each}
  </ul>
  {#if hits.length === PAGE_LENGTH}
    <p class="hint">These are the latest {PAGE_LENGTH}. Add a word to find older ones.</p>
  {/if}
{/if}

<style>
  p {
    padding: var(--space-3) var(--space-4);
  }
</style>
