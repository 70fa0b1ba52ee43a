<!-- Puts a marker back as the team last signed it. -->
<script lang="ts">
  import RotateCcw from "@lucide/svelte/icons/rotate-ccw";
  import Button from "../../controls/Button.svelte";
  import { succeeds } from "../../messages/send";
  import type { SignedVersion } from "../../node/api";
  import { restoreSignedVersion } from "../../node/calls";
  import { selectOnArrival } from "../place";

  let { version, words }: { version: SignedVersion; words: string } = $props();

  let busy = $state(false);

  async function onclick(): Promise<void> {
    const { uid } = version;
    busy = true;
    const restored = await succeeds("Could not restore the marker", restoreSignedVersion(uid));
    busy = false;
    if (restored) selectOnArrival(uid);
  }
</script>

<Button
  icon={RotateCcw}
  aria-label="{words}: {version.label}"
  disabled={busy}
  data-testid="restore-signed"
  {onclick}
>
  {words}
</Button>
