<!-- One peer: who it is, the way to it, and when it was last heard. -->
<script lang="ts">
  import Bluetooth from "@lucide/svelte/icons/bluetooth";
  import LocateFixed from "@lucide/svelte/icons/locate-fixed";
  import MessageSquare from "@lucide/svelte/icons/message-square";
  import { watchContacts } from "../chat/contacts";
  import { openRoom } from "../chat/conversation.svelte";
  import Button from "../controls/Button.svelte";
  import ForeignText from "../controls/ForeignText.svelte";
  import Swatch from "../controls/Swatch.svelte";
  import type { MeshPeer, Status } from "../node/api";
  import { hasPosition, picture } from "../state/picture";
  import { view } from "../state/view.svelte";
  import { listedAge } from "../time/clock";
  import { formatAge } from "../time/duration";
  import { routeName, teamColor } from "./peers";

  let { peer, status }: { peer: MeshPeer; status: Status } = $props();

  const { uid, callsign, heard } = $derived(peer);
  const onMap = $derived.by(() => {
    watchContacts();
    const entity = picture.find(uid);
    return view.mapWorks && entity !== undefined && hasPosition(entity);
  });
  const age = $derived(formatAge(listedAge(heard)));
</script>

<li data-testid="mesh-peer" data-uid={uid} data-hops={peer.route?.hops}>
  <div class="lines">
    <div class="name">
      <Swatch color={teamColor(status, peer)} />
      <ForeignText text={callsign} />
      {#if peer.route?.transport === "ble"}<Bluetooth size={14} color="var(--accent)" />{/if}
      {#if peer.listening}<span class="tag" data-testid="mesh-peer-listening">Listen</span>{/if}
      {#if !peer.relay}<span class="tag">No relay</span>{/if}
    </div>
    <div class="hint"><ForeignText text="{peer.team} · {peer.role}" /></div>
    <div class={["hint figures", { lost: !peer.route }]} data-testid="mesh-peer-route">
      <ForeignText text={routeName(peer, status.mesh.link.peers)} />
    </div>
    <div class="hint figures">
      {peer.onboarded ? "Onboarded" : "Mesh only"} · heard {age === "now" ? age : `${age} ago`}
    </div>
  </div>
  {#if onMap}
    <Button
      look="quiet"
      icon={LocateFixed}
      title="Show on the map"
      aria-label="Show {callsign} on the map"
      data-testid="mesh-peer-show"
      onclick={() => (view.destination = { uid })}
    />
  {/if}
  <Button
    look="quiet"
    icon={MessageSquare}
    title="Message"
    aria-label="Message {callsign}"
    data-testid="mesh-peer-message"
    onclick={() => openRoom({ kind: "direct", key: uid })}
  />
</li>

<style>
  li {
    display: flex;
    align-items: center;
    padding: var(--space-2) 0;
  }

  li:not(:first-child) {
    border-top: 1px solid var(--border);
  }

  .lines {
    flex: 1;
    min-width: 0;
  }

  .name {
    display: flex;
    align-items: center;
    gap: var(--space-2);
    font-weight: 600;
  }

  .hint {
    padding-left: calc(var(--space-3) + var(--space-2));
  }

  .tag {
    flex: none;
    padding: 0 var(--space-2);
    border: 1px solid var(--border-strong);
    border-radius: var(--radius-large);
    font-size: var(--text-xs);
  }

  .lost {
    color: var(--warning);
    font-weight: 600;
  }
</style>
