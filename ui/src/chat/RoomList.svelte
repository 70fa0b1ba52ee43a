<!-- Every room or, while there are search words, the messages that hold them. -->
<script lang="ts">
  import Search from "@lucide/svelte/icons/search";
  import SquarePen from "@lucide/svelte/icons/square-pen";
  import Button from "../controls/Button.svelte";
  import TextInput from "../controls/TextInput.svelte";
  import { conversation, openRoom } from "./conversation.svelte";
  import { audience, roomKey, roomName } from "./room";
  import RoomRow from "./RoomRow.svelte";
  import { rooms } from "./rooms.svelte";
  import SearchHits from "./SearchHits.svelte";

  let { revision, onstart }: { revision: number; onstart: () => void } = $props();

  const words = $derived(conversation.query.trim());

  function onkeydown({ key, isComposing }: KeyboardEvent): void {
    if (key === "Escape" && !isComposing) conversation.query = "";
  }
</script>

<div class="tools">
  <TextInput
    bind:value={conversation.query}
    icon={Search}
    placeholder="Search messages"
    aria-label="Search messages"
    data-testid="chat-search"
    {onkeydown}
  />
  <Button icon={SquarePen} data-testid="chat-new" onclick={onstart}>New chat</Button>
</div>

<div class="rows">
  {#if words}
    <SearchHits {words} {revision} />
  {:else}
    <ul aria-label="Rooms">
      {#each rooms.all as room (roomKey(room.id))}
        <li>
          <RoomRow
            room={room.id}
            name={roomName(room.id, room)}
            message={room.last}
            note={audience(room.id, room)}
            unread={room.unread}
            testid="room"
            onclick={() => openRoom(room.id)}
          />
        </li>
      {/each}
    </ul>
  {/if}
</div>

<style>
  .tools {
    display: flex;
    gap: var(--space-2);
    padding: var(--space-3) var(--space-4) var(--space-2);
  }

  .rows {
    flex: 1;
    overflow-y: auto;
  }
</style>
