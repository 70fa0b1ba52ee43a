<!-- The ways to get a key. -->
<script lang="ts">
  import ClipboardPaste from "@lucide/svelte/icons/clipboard-paste";
  import KeyRound from "@lucide/svelte/icons/key-round";
  import ScanLine from "@lucide/svelte/icons/scan-line";
  import Button from "../controls/Button.svelte";
  import ButtonRow from "../controls/ButtonRow.svelte";
  import { mission } from "./mission.svelte";

  /** With a key in use, making another is rotating it. */
  let { held }: { held: boolean } = $props();
</script>

<ButtonRow>
  <Button icon={ScanLine} data-testid="key-scan" onclick={() => mission.begin("scan")}>Scan</Button>
  <Button icon={ClipboardPaste} data-testid="key-paste" onclick={() => mission.begin("paste")}>
    Paste
  </Button>
  <Button
    icon={KeyRound}
    data-testid={held ? "key-rotate" : "key-make"}
    onclick={() => mission.make()}
  >
    {held ? "Rotate" : "Make a key"}
  </Button>
</ButtonRow>
