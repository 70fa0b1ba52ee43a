<!-- The sign of a kind of room. -->
<script lang="ts">
  import Flag from "@lucide/svelte/icons/flag";
  import IdCard from "@lucide/svelte/icons/id-card";
  import Megaphone from "@lucide/svelte/icons/megaphone";
  import Radio from "@lucide/svelte/icons/radio";
  import User from "@lucide/svelte/icons/user";
  import Users from "@lucide/svelte/icons/users";
  import type { RoomId } from "../node/api";
  import { isChannel } from "../radio/names";

  const ICONS = { all: Megaphone, team: Flag, role: IdCard, group: Users, direct: User };

  let { room }: { room: RoomId } = $props();

  const Icon = $derived(isChannel(room) ? Radio : ICONS[room.kind]);
</script>

<span><Icon size={16} /></span>

<style>
  span {
    display: flex;
    flex: none;
    padding: var(--space-2);
    border-radius: 50%;
    background: var(--accent-surface);
    color: var(--accent);
  }
</style>
