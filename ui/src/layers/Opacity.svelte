<!-- A layer's opacity. The map follows the drag, and the node hears of it at the end. -->
<script lang="ts">
  import type { LayerStatus } from "../node/api";
  import { change } from "./change";
  import { showing } from "./showing.svelte";

  let { layer }: { layer: LayerStatus } = $props();

  const { id, visible, opacity } = $derived(showing.previewed(layer));
  const percent = $derived(Math.round(opacity * 100));

  async function onchange(): Promise<void> {
    if (!(await change({ type: "setLook", id, visible, opacity }))) showing.preview = null;
  }

  // Not sooner, or the map would flick back until the status has caught up.
  $effect(() => {
    if (showing.preview?.id === id && opacity === layer.opacity) showing.preview = null;
  });
</script>

<label class="hint">
  Opacity
  <input
    type="range"
    min="5"
    max="100"
    step="5"
    value={percent}
    aria-label="Opacity of {layer.name}"
    data-testid="layer-opacity"
    oninput={(event) =>
      (showing.preview = { id, opacity: event.currentTarget.valueAsNumber / 100 })}
    {onchange}
  />
  <span class="figures">{percent}%</span>
</label>

<style>
  label {
    display: flex;
    align-items: center;
    gap: var(--space-2);
  }

  span {
    width: 3em;
    text-align: right;
  }

  /* The system's own slider ignores the night theme. */
  input {
    flex: 1;
    min-width: 0;
    height: calc(var(--target) - var(--space-2));
    appearance: none;
    background: none;
    cursor: pointer;
  }

  input::-webkit-slider-runnable-track {
    height: var(--space-1);
    border-radius: var(--radius);
    background: var(--border-strong);
  }

  input::-webkit-slider-thumb {
    width: var(--space-4);
    height: var(--space-4);
    margin-top: -6px;
    border: 0;
    border-radius: 50%;
    appearance: none;
    background: var(--accent);
    box-shadow: none;
  }
</style>
