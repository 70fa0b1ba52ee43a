<!-- Takes a key as text, or as a picture or text file that is pasted, chosen or dropped. -->
<script lang="ts">
  import FileUp from "@lucide/svelte/icons/file-up";
  import Button from "../controls/Button.svelte";
  import Dialog from "../controls/Dialog.svelte";
  import Entry from "../controls/Entry.svelte";
  import { pastedPicture } from "./clipboard";
  import { mission } from "./mission.svelte";
  import TaskProblem from "./TaskProblem.svelte";

  let picker: HTMLInputElement;

  async function onpaste(event: ClipboardEvent): Promise<void> {
    event.preventDefault();
    const text = event.clipboardData?.getData("text/plain");
    const picture = event.clipboardData?.files[0] ?? (text ? null : await pastedPicture());
    if (picture) await mission.importFile(picture);
    else if (text) await mission.importText(text);
    else mission.problem = "nothing could be pasted; copy the key again, or choose its file";
  }

  async function onchange(): Promise<void> {
    const [input, file] = [picker, picker.files?.[0]];
    if (file) await mission.importFile(file);
    // Otherwise choosing the same file again would be no change.
    input.value = "";
  }
</script>

<svelte:document {onpaste} />

<Dialog title="Import a mission key" testid="key-import" onclose={() => mission.begin(null)}>
  <Entry
    label="Paste the key's link, or a picture of its QR code"
    action="Import"
    type="password"
    placeholder="takcan-mesh-psk://…"
    testid="key-text"
    onenter={(text) => mission.importText(text)}
  />
  <div>
    <p>Or drop a picture or a text file here.</p>
    <Button icon={FileUp} data-testid="key-choose-file" onclick={() => picker.click()}>
      Choose a file…
    </Button>
    <input
      type="file"
      accept="image/png,image/jpeg,image/webp,text/plain,.psk"
      hidden
      data-testid="key-file"
      bind:this={picker}
      {onchange}
    />
  </div>
  <TaskProblem />
</Dialog>

<style>
  div {
    display: grid;
    justify-items: center;
    gap: var(--space-3);
    padding: var(--space-5);
    border: 1px dashed var(--border-strong);
    border-radius: var(--radius);
    color: var(--text-muted);
  }

  div :global(button) {
    color: var(--text);
  }
</style>
