<!-- The Meshtastic radios, and how to add one. -->
<script lang="ts">
  import Disclosure from "../controls/Disclosure.svelte";
  import Section from "../controls/Section.svelte";
  import type { Status } from "../node/api";
  import AddRadio from "./AddRadio.svelte";
  import RadioCard from "./RadioCard.svelte";

  let { status }: { status: Status } = $props();

  const { radios } = $derived(status);
</script>

{#if radios.length === 0}
  <Section title="No radio yet">
    <p data-testid="radios-empty">
      A Meshtastic radio carries positions, chat, markers and alerts for kilometres. It needs no
      Wi-Fi and no phone network.
    </p>
    <AddRadio {radios} />
  </Section>
{:else}
  <Section>
    {#each radios as entry (entry.connect)}<RadioCard {entry} {status} />{/each}
    <Disclosure title="Add another radio" testid="radio-another"><AddRadio {radios} /></Disclosure>
  </Section>
{/if}
