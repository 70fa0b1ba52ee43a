<!-- What to try in the demo. It also brings the party into view as they turn up. -->
<script lang="ts">
  import { contactsOnMap } from "../chat/contacts";
  import Button from "../controls/Button.svelte";
  import DismissButton from "../controls/DismissButton.svelte";
  import { panel } from "../frame/panel.svelte";
  import { view } from "../state/view.svelte";
  import { tour } from "./tour.svelte";

  const party = $derived(contactsOnMap().length);
  let framed = 0;

  $effect(() => {
    if (party <= framed) return;
    framed = party;
    view.destination = "everything";
  });
</script>

{#if tour.open}
  <section aria-labelledby="demo-title" data-testid="demo-card" data-covers-map>
    <header>
      <h2 id="demo-title">This is a demo</h2>
      <DismissButton testid="demo-dismiss" onclick={() => (tour.open = false)} />
    </header>
    <p class="hint">A pretend search party, on a real mesh inside this computer.</p>
    <ul>
      <li>See who relays for whom.</li>
      <li>Message HERON, 3 hops away.</li>
      <li>Watch for HERON's alert.</li>
      <li>Show the key's QR code.</li>
    </ul>
    <Button data-testid="demo-mesh" onclick={() => panel.show("mesh", "mesh-peers")}>
      Open the mesh panel
    </Button>
  </section>
{/if}

<style>
  section {
    position: absolute;
    bottom: calc(var(--target) + var(--space-6) + var(--space-1));
    /* Clear of the drawing tools. */
    left: calc(var(--target) + var(--space-5));
    display: grid;
    gap: var(--space-2);
    width: 17em;
    padding: var(--space-1) var(--space-3) var(--space-3);
    border: 1px solid var(--warning);
    border-radius: var(--radius);
    background: var(--surface);
    box-shadow: var(--shadow);
  }

  header {
    display: flex;
    align-items: center;
    justify-content: space-between;
    margin: 0 calc(-1 * var(--space-2)) calc(-1 * var(--space-2)) 0;
  }

  ul {
    padding-left: var(--space-4);
    font-size: var(--text-s);
    list-style: disc;
  }
</style>
