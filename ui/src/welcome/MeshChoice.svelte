<!-- The first run's offer of the mesh, with the ways to get its key. -->
<script lang="ts">
  import { untrack } from "svelte";
  import Switch from "../controls/Switch.svelte";
  import KeySources from "../key/KeySources.svelte";
  import type { KeyStatus } from "../node/api";

  let { on = $bindable(), key }: { on: boolean; key: KeyStatus } = $props();

  const fingerprint = $derived(key.fingerprint);
  const preset = untrack(() => fingerprint);

  // Getting a key is choosing the mesh.
  $effect(() => {
    if (fingerprint !== null && fingerprint !== preset) on = true;
  });
</script>

<div>
  <Switch {on} onchange={(chosen) => (on = chosen)} testid="mesh-switch">
    Mesh <span>Recommended</span>
  </Switch>
  <p class="hint" aria-live="polite" data-testid="welcome-key">
    {#if fingerprint}
      Encrypted, with mission key <strong class="figures">{fingerprint}</strong>.
    {:else if on && !key.wiped && !key.problem}
      <strong class="open">OPEN: anybody can join</strong> until you get a mission key.
    {:else}
      Links laptops by Wi-Fi or Bluetooth. Get the mission key:
    {/if}
  </p>
</div>
<KeySources held={fingerprint !== null} />

<style>
  span {
    margin-left: var(--space-1);
    padding: 2px var(--space-2);
    border-radius: var(--radius-large);
    background: var(--accent-surface);
    color: var(--accent);
    font-size: var(--text-s);
  }

  strong {
    color: var(--text);
    font-weight: 600;
  }

  .open {
    color: var(--warning);
  }
</style>
