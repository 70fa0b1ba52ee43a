<!-- One layer, with all that can be done to it. -->
<script lang="ts">
  import ArrowDown from "@lucide/svelte/icons/arrow-down";
  import ArrowUp from "@lucide/svelte/icons/arrow-up";
  import Scan from "@lucide/svelte/icons/scan";
  import Button from "../controls/Button.svelte";
  import Card from "../controls/Card.svelte";
  import ForeignText from "../controls/ForeignText.svelte";
  import Problem from "../controls/Problem.svelte";
  import Switch from "../controls/Switch.svelte";
  import type { LayerStatus } from "../node/api";
  import { view } from "../state/view.svelte";
  import { change } from "./change";
  import Areas from "./download/Areas.svelte";
  import { showExtent } from "./extent";
  import Opacity from "./Opacity.svelte";
  import RemoveImport from "./RemoveImport.svelte";
  import { describe } from "./words";

  interface Props {
    layer: LayerStatus;
    /** All of them, lowest first. */
    layers: LayerStatus[];
    /** The maps that it can change places with. */
    above?: LayerStatus;
    below?: LayerStatus;
  }

  let { layer, layers, above, below }: Props = $props();

  const { id, name, kind, visible, opacity, bounds, problem } = $derived(layer);
  const moves = $derived([
    { way: "up", icon: ArrowUp, past: above },
    { way: "down", icon: ArrowDown, past: below },
  ]);

  function setVisible(visible: boolean): void {
    void change({ type: "setLook", id, visible, opacity });
  }
</script>

<Card data-testid="layer" data-name={name}>
  <div>
    <Switch on={visible} onchange={setVisible} testid="layer-switch">
      <ForeignText text={name} />
    </Switch>
    <p class="hint"><ForeignText text={describe(layer)} /></p>
  </div>
  <Problem cause={problem} testid="layer-problem" />
  {#if problem && kind.type === "online"}
    <p class="hint">Downloaded areas and tiles that you have seen are still drawn.</p>
  {:else if problem && kind.type === "file"}
    <p class="hint"><ForeignText text={kind.path} wrap /></p>
  {/if}
  {#if visible && layer.sets.length > 0}<Opacity {layer} />{/if}
  {#if kind.type === "online"}<Areas {layer} areas={kind.areas} noBulk={kind.noBulk} />{/if}
  <div class="buttons">
    {#if above ?? below}
      {#each moves as { way, icon, past } (way)}
        <Button
          look="quiet"
          {icon}
          title="Move {way}"
          aria-label="Move {name} {way}"
          disabled={!past}
          data-testid="layer-{way}"
          onclick={() => past && change({ type: "move", id, to: layers.indexOf(past) })}
        />
      {/each}
    {/if}
    {#if bounds && view.mapWorks}
      <Button
        look="quiet"
        icon={Scan}
        aria-label="Zoom to {name}"
        data-testid="layer-zoom"
        onclick={() => {
          if (!visible && kind.type !== "online") setVisible(true);
          showExtent(bounds, layer.sets);
        }}
      >
        Zoom to
      </Button>
    {/if}
    <span></span>
    <RemoveImport
      layers={layers.filter((other) => other.import === layer.import)}
      testid="layer-remove"
    />
  </div>
</Card>

<style>
  .buttons {
    display: flex;
    margin: 0 calc(-1 * var(--space-2)) calc(-1 * var(--space-2));
  }

  .buttons > :global(button:disabled) {
    border-color: transparent;
  }

  span {
    flex: 1;
  }
</style>
