<!-- What a search team says most, one press away. -->
<script lang="ts">
  import { ignoreRepeat } from "../controls/repeat";

  const REPLIES = ["Roger", "Negative", "Say again", "On my way", "In position", "Area clear"];

  let { onpick }: { onpick: (text: string) => void } = $props();
</script>

<div role="group" aria-label="Quick replies">
  {#each REPLIES as reply (reply)}
    <button
      type="button"
      data-testid="quick-reply"
      onkeydown={ignoreRepeat}
      onclick={() => onpick(reply)}
    >
      {reply}
    </button>
  {/each}
</div>

<style>
  div {
    display: grid;
    grid-template-columns: repeat(3, 1fr);
    gap: var(--space-1);
  }

  button {
    min-height: calc(var(--target) - var(--space-2));
    border: 1px solid var(--border);
    border-radius: var(--radius);
    background: var(--surface-raised);
    font-size: var(--text-s);
    font-weight: 500;
    outline-offset: -2px;
  }

  button:hover {
    background: var(--surface-hover);
  }
</style>
