<!-- The mission key in the mesh panel: its fingerprint, where it is kept, and what can be done. -->
<script lang="ts">
  import QrCode from "@lucide/svelte/icons/qr-code";
  import RotateCw from "@lucide/svelte/icons/rotate-cw";
  import Trash from "@lucide/svelte/icons/trash";
  import Button from "../controls/Button.svelte";
  import Caution from "../controls/Caution.svelte";
  import { sentence } from "../messages/sentence";
  import type { KeyPlace, KeyStatus } from "../node/api";
  import { IN_BROWSER } from "../node/platform";
  import Fingerprint from "./Fingerprint.svelte";
  import KeySources from "./KeySources.svelte";
  import { mission } from "./mission.svelte";

  const PLACES: Record<KeyPlace, string> = {
    keychain: `Kept in ${IN_BROWSER ? "the keychain of Picket's computer" : "this computer's keychain"}.`,
    dataFolder: "Kept in a private file in the data folder, not in a keychain.",
    pskFile: "Kept in the file that the settings name, not in a keychain.",
  };

  let { key }: { key: KeyStatus } = $props();
</script>

{#if key.problem}
  <Caution testid="key-problem">{sentence(key.problem)}</Caution>
  <Button
    icon={RotateCw}
    data-testid="key-retry"
    onclick={() => mission.command({ type: "retry" })}
  >
    Try again
  </Button>
  <KeySources held={false} />
{:else if key.fingerprint}
  <div>
    <Fingerprint caption="Fingerprint" digits={key.fingerprint} testid="key-fingerprint" />
    <Button
      look="primary"
      icon={QrCode}
      data-testid="key-show"
      onclick={() => mission.begin("show")}
    >
      Show key
    </Button>
  </div>
  <KeySources held />
  <div>
    <p class="hint" data-testid="key-place">{PLACES[key.place]}</p>
    <Button look="quiet" icon={Trash} data-testid="key-wipe" onclick={() => mission.begin("wipe")}>
      Wipe key
    </Button>
  </div>
{:else}
  <p data-testid="key-absent">
    {key.wiped
      ? "The key was wiped, and the mesh stays down until you have another."
      : "No key yet."}
    Scan your commander's QR code, or make a key for your team.
  </p>
  <KeySources held={false} />
  {#if key.wiped}
    <Button look="quiet" data-testid="key-allow-open" onclick={() => mission.begin("allowOpen")}>
      Run open, with no key…
    </Button>
  {/if}
{/if}

<style>
  div {
    display: flex;
    align-items: center;
    justify-content: space-between;
    gap: var(--space-2);
  }
</style>
