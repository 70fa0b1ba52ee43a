<!-- The title of a page of the chat panel, and the way back to the list of rooms. -->
<script lang="ts">
  import ArrowLeft from "@lucide/svelte/icons/arrow-left";
  import Button from "../controls/Button.svelte";
  import ForeignText from "../controls/ForeignText.svelte";

  let { title, note, onback }: { title: string; note?: string; onback: () => void } = $props();
</script>

<div class="heading">
  <Button
    look="quiet"
    icon={ArrowLeft}
    aria-label="Back to the rooms"
    data-testid="chat-back"
    onclick={onback}
  />
  <div class="words">
    <h3 data-testid="chat-title"><ForeignText text={title} /></h3>
    {#if note}<div class="hint" title={note}><ForeignText text={note} /></div>{/if}
  </div>
</div>

<style>
  .heading {
    display: flex;
    align-items: center;
    gap: var(--space-1);
    padding: var(--space-1) var(--space-4) var(--space-1) var(--space-2);
    border-bottom: 1px solid var(--border);
  }

  .words {
    min-width: 0;
    line-height: 1.3;
  }
</style>
