<!-- A question or a task in a modal dialog. Escape closes it. -->
<script lang="ts">
  import type { Snippet } from "svelte";
  import Button from "./Button.svelte";
  import { modal } from "./modal";

  interface Props {
    title: string;
    /** The words on the button that closes it. */
    dismissal?: string;
    /** For a table rather than a question. */
    wide?: boolean;
    testid: string;
    onclose: () => void;
    children: Snippet;
    /** Buttons that follow the one that closes it, so that a stray Enter never says yes. */
    actions?: Snippet;
  }

  let { title, dismissal = "Cancel", wide, testid, onclose, children, actions }: Props = $props();
  const id = $props.id();
</script>

<dialog class={{ wide }} aria-labelledby={id} data-testid={testid} {onclose} {@attach modal}>
  <div class="content">
    <h2 {id}>{title}</h2>
    {@render children()}
    <div class="actions">
      <Button data-testid="{testid}-close" onclick={onclose}>{dismissal}</Button>
      {@render actions?.()}
    </div>
  </div>
</dialog>

<style>
  dialog {
    width: 34em;
    padding: var(--space-5);
    border: 1px solid var(--border-strong);
    border-radius: var(--radius-large);
    background: var(--surface);
    box-shadow: var(--shadow);
    color: inherit;
  }

  .wide {
    width: 52em;
  }

  dialog::backdrop {
    background: var(--scrim);
  }

  /* WebKit stretches a dialog that is itself a grid to the height of the window. */
  .content {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: var(--space-4);
  }

  h2 {
    font-size: var(--text-l);
  }

  .actions {
    display: flex;
    justify-content: flex-end;
    gap: var(--space-2);
  }
</style>
