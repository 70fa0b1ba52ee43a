<!-- A message for a room that is out of sight, for a few seconds. Pressing it opens the room. -->
<script lang="ts">
  import DismissButton from "../controls/DismissButton.svelte";
  import { conversation, openRoom } from "./conversation.svelte";
  import RoomRow from "./RoomRow.svelte";
  import { rooms } from "./rooms.svelte";

  const SHOWN_MS = 8000;

  const message = $derived(rooms.arrival);
  let toast: HTMLElement | undefined = $state();

  function dismiss(): void {
    rooms.arrival = null;
  }

  $effect(() => {
    if (!message) return;
    if (conversation.isInSight(message.room)) return dismiss();
    // It does not vanish from under the pointer or the focus.
    const timer = setInterval(() => toast?.matches(":hover, :focus-within") || dismiss(), SHOWN_MS);
    return () => clearInterval(timer);
  });
</script>

<div role="status">
  {#if message}
    {@const { room } = message}
    <div class="toast" bind:this={toast}>
      <RoomRow
        {room}
        name={rooms.name(room)}
        {message}
        testid="chat-toast"
        onclick={() => openRoom(room)}
      />
      <DismissButton testid="chat-toast-dismiss" onclick={dismiss} />
    </div>
  {/if}
</div>

<style>
  .toast {
    display: flex;
    align-items: center;
    max-width: var(--panel-width);
    margin: auto;
    padding-right: var(--space-1);
    overflow: hidden;
    border: 1px solid var(--accent);
    border-radius: var(--radius);
    background: var(--surface-raised);
    pointer-events: auto;
  }
</style>
