<!-- The selected entity, under the way back to the list. -->
<script lang="ts">
  import ChevronLeft from "@lucide/svelte/icons/chevron-left";
  import Button from "../controls/Button.svelte";
  import Caution from "../controls/Caution.svelte";
  import type { Status } from "../node/api";
  import { view } from "../state/view.svelte";
  import EntityDetails from "./EntityDetails.svelte";
  import { selection } from "./selection.svelte";

  let { status, onclose }: { status: Status; onclose: () => void } = $props();

  let pane: HTMLElement | undefined = $state();

  export function focus(): void {
    pane?.focus();
  }

  function onkeydown({ key }: KeyboardEvent): void {
    if (key === "Escape" && pane?.contains(document.activeElement)) onclose();
  }
</script>

<svelte:document {onkeydown} />

<section bind:this={pane} tabindex="-1" aria-label="Details" data-testid="details">
  <div class="back">
    <Button look="quiet" icon={ChevronLeft} data-testid="details-back" onclick={onclose}>
      Back to the list
    </Button>
  </div>
  {#key view.selected}
    <div class="scroller">
      {#if selection.entity}
        <EntityDetails
          entity={selection.entity}
          gone={selection.gone}
          {status}
          onremoved={onclose}
        />
      {:else}
        <Caution testid="details-gone">No longer on the map: it expired or was deleted.</Caution>
      {/if}
    </div>
  {/key}
</section>

<style>
  section {
    display: flex;
    flex-direction: column;
    min-height: 0;
  }

  .back {
    padding: var(--space-1);
  }

  .scroller {
    overflow-y: auto;
  }
</style>
