<!-- One room: who is in it, what was said, and where to type. -->
<script lang="ts">
  import type { Status } from "../node/api";
  import Composer from "./Composer.svelte";
  import type { Visit } from "./conversation.svelte";
  import Heading from "./Heading.svelte";
  import MessageList from "./MessageList.svelte";
  import { obstacleOf } from "./progress";
  import { audience, roomName } from "./room";
  import { rooms } from "./rooms.svelte";

  let { visit, status, onback }: { visit: Visit; status: Status; onback: () => void } = $props();

  let list: MessageList | undefined = $state();
  const { room } = $derived(visit);
  const summary = $derived(rooms.find(room));
  const revision = $derived(status.chat.revision);
  const obstacle = $derived(obstacleOf(status, room));
</script>

<Heading title={roomName(room, summary)} note={audience(room, summary)} {onback} />
<MessageList bind:this={list} {visit} {revision} {obstacle} unread={summary?.unread ?? 0} />
<Composer {room} mode={status.mode} onsent={() => list?.showLatest()} />
