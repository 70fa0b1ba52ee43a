<!-- The key's QR code over the whole window, in black on white whatever the theme; and on paper. -->
<script lang="ts">
  import Download from "@lucide/svelte/icons/download";
  import Printer from "@lucide/svelte/icons/printer";
  import Button from "../controls/Button.svelte";
  import ButtonRow from "../controls/ButtonRow.svelte";
  import Caution from "../controls/Caution.svelte";
  import CopyButton from "../controls/CopyButton.svelte";
  import { modal } from "../controls/modal";
  import Problem from "../controls/Problem.svelte";
  import { deliver } from "../files/saved";
  import type { RevealedKey } from "../node/api";
  import { saveKey } from "../node/calls";
  import { asFailure, fillScreen, print } from "../node/client";
  import Fingerprint from "./Fingerprint.svelte";
  import { mission } from "./mission.svelte";
  import { outline } from "./qr";

  let { revealed, onclose }: { revealed: RevealedKey; onclose: () => void } = $props();

  const { side, path } = $derived(outline(revealed.modules));
  let saved: string | null = $state(null);

  $effect(() => {
    // A desktop that refuses still shows the code across the window.
    const fill = (on: boolean): void => void fillScreen(on).catch(() => {});
    fill(true);
    return () => fill(false);
  });

  async function attempt(step: () => Promise<unknown>): Promise<void> {
    mission.problem = null;
    await step().catch((error) => (mission.problem = asFailure(error).message));
  }

  async function save(): Promise<void> {
    const file = await saveKey();
    saved = file && deliver(file);
  }
</script>

<dialog
  class="key-screen"
  aria-labelledby="key-screen-title"
  data-theme="daylight"
  data-testid="key-screen"
  {onclose}
  {@attach modal}
>
  <svg viewBox="0 0 {side} {side}" role="img" aria-label="The key's QR code"><path d={path} /></svg>
  <div class="words">
    <h2 id="key-screen-title">Mission key</h2>
    <Fingerprint
      caption="Fingerprint"
      digits={revealed.fingerprint}
      testid="key-screen-fingerprint"
    />
    <p>In Picket, open Mesh, press Scan, and check that the fingerprint matches.</p>
    <div class="controls">
      <Caution testid="key-screen-secret">Anybody who can photograph this code can join.</Caution>
      <Button look="primary" data-testid="key-screen-close" onclick={onclose}>Hide the key</Button>
      <ButtonRow>
        <Button icon={Download} data-testid="key-save" onclick={() => attempt(save)}>
          Save PNG
        </Button>
        <Button icon={Printer} data-testid="key-print" onclick={() => attempt(print)}>Print</Button>
        <CopyButton text={revealed.link} label="Copy link" testid="key-copy" />
      </ButtonRow>
      <p class="hint" role="status" data-testid="key-saved">{saved}</p>
      <Problem cause={mission.problem} testid="key-task-problem" />
    </div>
  </div>
</dialog>

<style>
  dialog {
    --fingerprint-size: var(--text-xxl);
    display: flex;
    align-items: center;
    justify-content: center;
    width: 100%;
    max-width: none;
    height: 100%;
    max-height: none;
    padding: 0;
    border: 0;
    background: var(--code-light);
    color: var(--text);
  }

  svg {
    width: min(100vh, 100vw - var(--panel-width) - var(--space-6));
    fill: var(--code-dark);
    shape-rendering: crispEdges;
  }

  .words,
  .controls {
    display: grid;
    gap: var(--space-3);
  }

  .words {
    width: var(--panel-width);
    margin-right: var(--space-6);
    overflow-wrap: anywhere;
  }

  h2 {
    font-size: var(--text-xl);
  }

  @media print {
    :global(body:has(> .key-screen) > :not(dialog)),
    dialog::backdrop,
    h2,
    .controls {
      display: none !important;
    }

    :global(body:has(> .key-screen)) {
      background: var(--code-light);
    }

    /* Tabular digits reach a PDF as shapes, which cannot be searched or read aloud. */
    dialog :global(.figures) {
      font-variant-numeric: normal;
    }

    dialog {
      display: block;
      text-align: center;
    }

    svg {
      width: 15cm;
      height: 15cm;
    }

    .words {
      width: auto;
      margin: 0;
    }
  }
</style>
