<!-- Who wrote a message. It leads to where they are now, or else to where they wrote it. -->
<script lang="ts">
  import MapPin from "@lucide/svelte/icons/map-pin";
  import ForeignText from "../controls/ForeignText.svelte";
  import type { ChatMessage } from "../node/api";
  import { hasPosition, picture } from "../state/picture";
  import { view, type Destination } from "../state/view.svelte";
  import { watchContacts } from "./contacts";
  import { memberName } from "./room";

  let { message }: { message: ChatMessage } = $props();

  const destination = $derived.by((): Destination | null => {
    watchContacts();
    const { sender, position } = message;
    const entity = picture.find(sender.uid);
    if (entity && hasPosition(entity)) return { uid: sender.uid };
    return position && { position };
  });
</script>

{#if destination && view.mapWorks}
  <!-- Without selecting them, which would put their details in place of the conversation. -->
  <button
    type="button"
    class="sender"
    title="Show on the map"
    data-testid="message-sender"
    onclick={() => (view.destination = destination)}
  >
    <ForeignText text={memberName(message.sender)} />
    <MapPin size={13} role="img" aria-label="Show on the map" />
  </button>
{:else}
  <div class="sender" data-testid="message-sender">
    <ForeignText text={memberName(message.sender)} />
  </div>
{/if}

<style>
  .sender {
    display: flex;
    align-items: center;
    gap: var(--space-1);
    max-width: 100%;
    /* A target for a finger, in the space of a caption. */
    margin: calc(-1 * var(--space-2)) 0;
    padding: var(--space-2) 0;
    color: var(--accent);
    font-size: var(--text-s);
    font-weight: 600;
  }

  button {
    position: relative;
    z-index: 1;
    outline-offset: -2px;
  }

  button:hover {
    color: var(--text);
  }
</style>
