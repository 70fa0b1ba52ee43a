<!-- Asks for a file, and offers the file chooser. `files/imports.svelte.ts` handles a drop. -->
<script lang="ts">
  import FileUp from "@lucide/svelte/icons/file-up";
  import Button from "./Button.svelte";

  interface Props {
    invitation: string;
    accept?: string;
    multiple?: boolean;
    testid: string;
    onchoose: (files: File[]) => unknown;
  }

  let { invitation, accept, multiple = false, testid, onchoose }: Props = $props();

  let picker: HTMLInputElement;

  async function onchange(): Promise<void> {
    const input = picker;
    await onchoose([...(input.files ?? [])]);
    // Otherwise choosing the same file again would be no change.
    input.value = "";
  }
</script>

<div>
  <p>{invitation}</p>
  <Button icon={FileUp} data-testid="{testid}-choose-file" onclick={() => picker.click()}>
    {multiple ? "Choose files…" : "Choose a file…"}
  </Button>
  <input
    type="file"
    {accept}
    {multiple}
    hidden
    data-testid="{testid}-file"
    bind:this={picker}
    {onchange}
  />
</div>

<style>
  div {
    display: grid;
    justify-items: center;
    gap: var(--space-3);
    padding: var(--space-5);
    border: 1px dashed var(--border-strong);
    border-radius: var(--radius);
    color: var(--text-muted);
    text-align: center;
  }

  div :global(button) {
    color: var(--text);
  }
</style>
