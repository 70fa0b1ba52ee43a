<!-- Stands in for the map when it cannot be drawn: why, and how to fix it. -->
<script lang="ts">
  import MonitorX from "@lucide/svelte/icons/monitor-x";
  import { GPUInitializationError } from "maplibre-gl";
  import Button from "../../controls/Button.svelte";

  const { error, retry }: { error: unknown; retry: () => void } = $props();

  const reason = $derived(
    error instanceof GPUInitializationError ? error.statusMessage : String(error),
  );
</script>

<div class="backdrop">
  <section role="alert" data-testid="map-failure">
    <MonitorX size={32} strokeWidth={1.5} />
    <h2>The map cannot be drawn</h2>
    <p>
      It needs WebGL 2, which this computer's graphics did not provide. Picket still sends and
      receives, and the lists still work.
    </p>
    <ul>
      <li>Install or update the graphics driver, then start Picket again.</li>
      <li>
        On Debian or Ubuntu, <code>sudo apt install libgl1-mesa-dri libegl1 libgles2</code> also draws
        without a graphics card.
      </li>
      <li>In a virtual machine or remote desktop, turn on 3D acceleration.</li>
    </ul>
    {#if reason}<p class="reason">{reason}</p>{/if}
    <Button onclick={retry}>Try again</Button>
  </section>
</div>

<style>
  .backdrop {
    position: absolute;
    inset: 0;
    display: grid;
    place-items: center;
    padding: var(--space-5);
    overflow: auto;
    background: var(--surface-sunken);
  }

  section {
    display: grid;
    justify-items: start;
    gap: var(--space-3);
    max-width: 460px;
  }

  p,
  ul {
    color: var(--text-muted);
  }

  h2 {
    font-size: var(--text-l);
  }

  ul {
    display: grid;
    gap: var(--space-2);
    padding-left: var(--space-4);
    list-style: disc;
  }

  code,
  .reason {
    font-family: var(--font-mono);
    font-size: var(--text-s);
    overflow-wrap: anywhere;
    user-select: text;
  }

  code {
    color: var(--text);
  }
</style>
