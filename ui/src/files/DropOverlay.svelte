<!-- Says that the window will take the files that are held over it. -->
<script lang="ts">
  import FileUp from "@lucide/svelte/icons/file-up";
  import { imports } from "./imports.svelte";
</script>

{#if imports.over}
  <div class="overlay" data-testid="drop-overlay">
    <div>
      <FileUp size={40} color="var(--accent)" />
      <h2>Drop to import</h2>
      <p>
        Maps, data packages, KML, GPX, GeoJSON, CoT, connection packages and images of a key.
        Nothing is sent to anybody.
      </p>
    </div>
  </div>
{/if}

<style>
  .overlay {
    position: fixed;
    inset: 0;
    z-index: 10;
    display: grid;
    place-items: center;
    background: var(--scrim);
    outline: 2px dashed var(--accent);
    outline-offset: calc(-1 * var(--space-3));
    pointer-events: none;
  }

  .overlay div {
    display: grid;
    justify-items: center;
    gap: var(--space-2);
    width: 28em;
    padding: var(--space-6);
    border: 1px solid var(--accent);
    border-radius: var(--radius-large);
    background: var(--surface);
    text-align: center;
  }

  h2 {
    font-size: var(--text-xl);
  }

  p {
    color: var(--text-muted);
  }
</style>
