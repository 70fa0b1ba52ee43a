<!-- Peers to dial where multicast is blocked, and this device's address for them to dial. -->
<script lang="ts">
  import X from "@lucide/svelte/icons/x";
  import Button from "../controls/Button.svelte";
  import Entry from "../controls/Entry.svelte";
  import type { InterfaceStatus, MeshStatus } from "../node/api";
  import { changeMesh } from "./change";
  import { ownAddresses } from "./state";

  let { mesh, interfaces }: { mesh: MeshStatus; interfaces: InterfaceStatus[] } = $props();

  const peers = $derived([...new Set(mesh.choices.peers)]);
  const addresses = $derived(ownAddresses(mesh.link, interfaces));
</script>

<p class="hint">
  For networks where devices do not find each other. One side adding the other is enough.
</p>
{#if addresses.length > 0}
  <p>
    <span class="hint">This device</span>
    {#each addresses as address, index (index)}
      <strong class="figures" data-testid="mesh-address">{address}</strong>
    {/each}
    <span class="hint">
      The port changes when the mesh restarts, unless <code>mesh.listen</code> in the settings file sets
      one.
    </span>
  </p>
{/if}
<Entry
  label="Another device's address"
  action="Add"
  placeholder="host:port"
  testid="mesh-static"
  onenter={(peer) => changeMesh({ peers: [...new Set([...peers, peer])] })}
/>
{#each peers as peer (peer)}
  <div class="figures" data-testid="mesh-static-peer">
    {peer}
    <Button
      look="quiet"
      icon={X}
      aria-label="Remove {peer}"
      data-testid="mesh-static-remove"
      onclick={() => changeMesh({ peers: peers.filter((other) => other !== peer) })}
    />
  </div>
{/each}

<style>
  p {
    display: grid;
  }

  strong {
    font-size: var(--text-l);
    font-weight: 600;
  }

  div {
    display: flex;
    align-items: center;
    justify-content: space-between;
    padding-left: var(--space-3);
    border-radius: var(--radius);
    background: var(--surface-raised);
    overflow-wrap: anywhere;
  }
</style>
