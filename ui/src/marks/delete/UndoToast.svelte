<!-- Says what was just deleted, and offers it back. Ctrl+Z works only while it shows. -->
<script lang="ts">
  import Undo from "@lucide/svelte/icons/undo-2";
  import Button from "../../controls/Button.svelte";
  import DismissButton from "../../controls/DismissButton.svelte";
  import ForeignText from "../../controls/ForeignText.svelte";
  import Plate from "../../map/controls/Plate.svelte";
  import { node } from "../../state/node.svelte";
  import { view } from "../../state/view.svelte";
  import { sketch } from "../draw/sketch.svelte";
  import { isUndo } from "../keys";
  import { deletions, type Scope } from "./deletions.svelte";

  /** Long enough to look up from the screen, and back. */
  const SHOWN_MS = 30_000;

  const OUTCOMES: Record<Scope, string> = {
    private: "Deleted.",
    everyone: "Deleted for everyone.",
    contact: "Deleted for you and your contact.",
    foreign: "Removed from this map only. A newer report brings it back.",
  };

  // A prompt stands in the same place; the toast and its time wait for it.
  const deletion = $derived(view.pick || sketch.tool ? null : deletions.announced);

  function outcome(scope: Scope): string {
    const held = node.status?.mode === "listen" && (scope === "everyone" || scope === "contact");
    return held ? "Deleted here. Others keep it until you go Active." : OUTCOMES[scope];
  }

  function dismiss(): void {
    deletions.announced = null;
  }

  $effect(() => {
    if (!deletion) return;
    const timer = setTimeout(dismiss, SHOWN_MS);
    return () => clearTimeout(timer);
  });

  function onkeydown(event: KeyboardEvent): void {
    if (!deletion || !isUndo(event) || event.repeat) return;
    event.preventDefault();
    void deletions.undo();
  }
</script>

<svelte:window {onkeydown} />

<div role="status">
  {#if deletion}
    <Plate testid="undo-toast">
      <div class="words">
        <strong><ForeignText text={deletion.label} /></strong>
        <span class="hint">{outcome(deletion.scope)}</span>
      </div>
      <Button icon={Undo} title="Ctrl+Z" data-testid="undo-delete" onclick={() => deletions.undo()}>
        Undo
      </Button>
      <DismissButton testid="undo-dismiss" onclick={dismiss} />
    </Plate>
  {/if}
</div>

<style>
  .words {
    min-width: 0;
    margin-right: var(--space-2);
  }
</style>
