<!-- The people whose devices have confirmed a message or an alert, after a label. -->
<script lang="ts">
  import type { Snippet } from "svelte";
  import ForeignText from "../controls/ForeignText.svelte";
  import type { Confirmation } from "../node/api";
  import { memberName } from "./room";

  const byName = new Intl.Collator("en", { numeric: true });

  interface Props {
    confirmations: Confirmation[];
    /** Any more names than this wait behind a button. */
    most?: number;
    children: Snippet;
  }

  let { confirmations, most = Infinity, children }: Props = $props();

  let unfolded = $state(false);
  // Verified first: anyone can add unverified names, which must not push the others out of sight.
  const people = $derived(
    confirmations
      .map((each) => ({ ...each, name: memberName(each) }))
      .sort((a, b) => Number(b.verified) - Number(a.verified) || byName.compare(a.name, b.name)),
  );
</script>

<div class="names">
  <span>{@render children()}</span>
  <!-- Each in its own frame, so that one callsign cannot pass for two. -->
  {#each unfolded ? people : people.slice(0, most) as { uid, name, verified } (uid)}
    <span class={["person", { verified }]} data-testid="confirmed-by">
      <ForeignText text={name} />
      {#if !verified}<span class="doubt">not verified</span>{/if}
    </span>
  {/each}
  {#if people.length > most}
    <button
      type="button"
      aria-expanded={unfolded}
      data-testid="confirmed-more"
      onclick={() => (unfolded = !unfolded)}
    >
      {unfolded ? "Show fewer" : `Show all ${people.length}`}
    </button>
  {/if}
</div>

<style>
  .names {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    justify-content: var(--align-names, flex-start);
    gap: var(--space-1);
    font-variant-numeric: normal;
  }

  .person {
    display: flex;
    align-items: baseline;
    gap: var(--space-1);
    max-width: min(100%, 20em);
    padding: 0 var(--space-1);
    border: 1px dashed var(--border-strong);
    border-radius: var(--radius);
    color: var(--text);
    font-size: var(--text-s);
    font-weight: 600;
  }

  .verified {
    border-style: solid;
  }

  .doubt {
    flex: none;
    color: var(--text-muted);
    font-size: var(--text-xs);
    font-weight: var(--weight);
  }

  button {
    min-height: var(--target);
    /* A target for a finger, in the space of a name. */
    margin-block: calc(-1 * var(--space-2));
    padding: 0 var(--space-1);
    color: var(--accent);
    font-weight: 500;
    text-decoration: underline;
  }
</style>
