<!-- What can be done with the selected entity. -->
<script lang="ts">
  import LocateFixed from "@lucide/svelte/icons/locate-fixed";
  import MessageSquare from "@lucide/svelte/icons/message-square";
  import Navigation from "@lucide/svelte/icons/navigation";
  import { openRoom } from "../chat/conversation.svelte";
  import Button from "../controls/Button.svelte";
  import ButtonRow from "../controls/ButtonRow.svelte";
  import DeleteButton from "../marks/delete/DeleteButton.svelte";
  import { hasPosition, type Entity } from "../state/picture";
  import { view } from "../state/view.svelte";

  let { entity, onremoved }: { entity: Entity; onremoved: () => void } = $props();
</script>

<ButtonRow>
  {#if entity.summary.kind === "contact"}
    <Button
      look="primary"
      icon={MessageSquare}
      data-testid="details-message"
      onclick={() => openRoom({ kind: "direct", key: entity.summary.uid })}
    >
      Message
    </Button>
  {/if}
  {#if view.mapWorks && hasPosition(entity)}
    <Button
      icon={LocateFixed}
      aria-label="Show on the map"
      data-testid="details-show"
      onclick={() => (view.destination = { uid: entity.summary.uid })}
    >
      Show
    </Button>
    {#if !entity.summary.own}
      <Button
        icon={Navigation}
        aria-pressed={view.following}
        data-testid="details-follow"
        onclick={() => (view.following = !view.following)}
      >
        Follow
      </Button>
    {/if}
  {/if}
  <DeleteButton summary={entity.summary} ondeleted={onremoved} />
</ButtonRow>
