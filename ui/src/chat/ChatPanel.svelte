<!-- The list of rooms, one room, or the start of a new one. -->
<script lang="ts">
  import { panel } from "../frame/panel.svelte";
  import type { Status } from "../node/api";
  import { conversation } from "./conversation.svelte";
  import NewChat from "./NewChat.svelte";
  import Room from "./Room.svelte";
  import RoomList from "./RoomList.svelte";

  let { status }: { status: Status } = $props();

  let starting = $state(false);

  function showList(): void {
    conversation.visit = null;
    starting = false;
    void panel.show("chat");
  }

  function startChat(): void {
    starting = true;
    void panel.show("chat");
  }
</script>

{#if conversation.visit}
  {#key conversation.visit}
    <Room visit={conversation.visit} {status} onback={showList} />
  {/key}
{:else if starting}
  <NewChat choices={status.choices} onback={showList} />
{:else}
  <RoomList revision={status.chat.revision} onstart={startChat} />
{/if}
