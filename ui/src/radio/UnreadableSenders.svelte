<!-- The radios whose packets Picket cannot read, each with the remedy. -->
<script lang="ts">
  import Caution from "../controls/Caution.svelte";
  import Disclosure from "../controls/Disclosure.svelte";
  import ForeignText from "../controls/ForeignText.svelte";
  import type { Unreadable } from "../node/api";

  /** More senders than this are folded away, so that the choices stay in reach. */
  const MOST_SENDERS = 2;

  let { senders }: { senders: Unreadable[] } = $props();

  const rest = $derived(senders.slice(MOST_SENDERS));
</script>

{#snippet list(shown: Unreadable[])}
  {#each shown as { sender, count, reason }, index (index)}
    <Caution testid="radio-unreadable">
      <strong><ForeignText text={sender} /></strong>
      Picket cannot read {count.toLocaleString("en")} of its packets.
      <ForeignText text={reason} wrap />
    </Caution>
  {/each}
{/snippet}

{@render list(senders.slice(0, MOST_SENDERS))}
{#if rest.length > 0}
  <Disclosure
    title="More that cannot be read"
    note={`${rest.length}`}
    testid="radio-unreadable-more"
  >
    {@render list(rest)}
  </Disclosure>
{/if}
