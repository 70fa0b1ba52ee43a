<!-- What can be done with the selected entity. -->
<script lang="ts">
  import EyeOff from "@lucide/svelte/icons/eye-off";
  import LocateFixed from "@lucide/svelte/icons/locate-fixed";
  import Navigation from "@lucide/svelte/icons/navigation";
  import Button from "../controls/Button.svelte";
  import { send } from "../messages/send";
  import { hasPosition, type Entity } from "../state/picture";
  import { view } from "../state/view.svelte";

  let { entity, onremoved }: { entity: Entity; onremoved: () => void } = $props();

  // A marker or a shape may never be sent again, so one slip must not lose it.
  let confirming = $state(false);

  async function remove(): Promise<void> {
    if (await send({ type: "delete", uid: entity.summary.uid })) onremoved();
  }
</script>

<div>
  {#if view.mapWorks && hasPosition(entity)}
    <Button
      icon={LocateFixed}
      aria-label="Show on the map"
      data-testid="details-show"
      onclick={() => (view.destination = { uid: entity.summary.uid })}
    >
      Show
    </Button>
    <Button
      icon={Navigation}
      aria-pressed={view.following}
      data-testid="details-follow"
      onclick={() => (view.following = !view.following)}
    >
      Follow
    </Button>
  {/if}
  <Button
    icon={EyeOff}
    aria-expanded={confirming}
    data-testid="details-remove"
    onclick={() => (confirming = !confirming)}
  >
    Remove
  </Button>
</div>
{#if confirming}
  <p class="hint">Others keep it on their maps, and a newer report brings it back here.</p>
  <div>
    <Button look="primary" data-testid="details-remove-confirm" onclick={remove}>
      Remove from this map
    </Button>
    <Button onclick={() => (confirming = false)}>Keep</Button>
  </div>
{/if}

<style>
  div {
    display: grid;
    grid-auto-flow: column;
    gap: var(--space-2);
  }
</style>
