<!-- Takes a key as text, or as an image or text file that is pasted, chosen or dropped. -->
<script lang="ts">
  import Dialog from "../controls/Dialog.svelte";
  import DropZone from "../controls/DropZone.svelte";
  import Entry from "../controls/Entry.svelte";
  import Problem from "../controls/Problem.svelte";
  import { pastedImage } from "./clipboard";
  import { mission } from "./mission.svelte";

  async function onpaste(event: ClipboardEvent): Promise<void> {
    event.preventDefault();
    const text = event.clipboardData?.getData("text/plain");
    const image = event.clipboardData?.files[0] ?? (text ? null : await pastedImage());
    if (image) await mission.importFile(image);
    else if (text) await mission.importText(text);
    else mission.problem = "nothing could be pasted; copy the key again, or choose its file";
  }
</script>

<svelte:document {onpaste} />

<Dialog title="Import a mission key" testid="key-import" onclose={() => mission.begin(null)}>
  <Entry
    label="Paste the key's link, or an image of its QR code"
    action="Import"
    type="password"
    placeholder="takcan-mesh-psk://…"
    testid="key-text"
    onenter={(text) => mission.importText(text)}
  />
  <DropZone
    invitation="Or drop an image or a text file here."
    accept="image/png,image/jpeg,image/webp,text/plain,.psk"
    testid="key"
    onchoose={([file]) => file && mission.importFile(file)}
  />
  <Problem cause={mission.problem} testid="key-task-problem" />
</Dialog>
