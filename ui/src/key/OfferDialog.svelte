<!-- Asks whether to use an offered key, and says what that would do. -->
<script lang="ts">
  import Button from "../controls/Button.svelte";
  import Caution from "../controls/Caution.svelte";
  import Dialog from "../controls/Dialog.svelte";
  import type { Offer, Status } from "../node/api";
  import Fingerprint from "./Fingerprint.svelte";
  import { mission } from "./mission.svelte";
  import { effectOf, turnsMeshOn } from "./offer";

  const WORDS = {
    first: { title: "Use this mission key?", no: "Cancel", yes: "Use this key" },
    same: { title: "You already have this key", no: "Close", yes: null },
    replace: { title: "Replace the mission key?", no: "Keep my key", yes: "Replace the key" },
    rotate: { title: "Rotate the mission key?", no: "Keep my key", yes: "Rotate the key" },
  };

  let { offer, status }: { offer: Offer; status: Status } = $props();

  const effect = $derived(effectOf(offer, status.key));
  const { title, no, yes } = $derived(
    WORDS[effect === "replace" && offer.source === "generated" ? "rotate" : effect],
  );
  let accepting = $state(false);

  async function accept(): Promise<void> {
    accepting = true;
    await mission.accept(offer);
    accepting = false;
  }
</script>

<Dialog {title} dismissal={no} testid="key-offer" onclose={() => mission.decline()}>
  <div>
    {#if effect !== "first"}
      <Fingerprint
        caption="Your key"
        digits={status.key.fingerprint ?? "Unreadable"}
        testid="key-offer-current"
      />
    {/if}
    {#if effect !== "same"}
      <Fingerprint caption="New key" digits={offer.fingerprint} testid="key-offer-new" />
    {/if}
  </div>
  {#if effect === "same"}
    <p>It is the key that is in use. Nothing has changed.</p>
  {:else if offer.source === "link"}
    <p>
      This key came from a link. Whoever made it can see you on the mesh, so check its fingerprint
      with your commander.
    </p>
  {/if}
  {#if effect === "replace"}
    <Caution testid="key-offer-drops">
      Your key is erased and every mesh link drops. You link again only with devices that have the
      new key.
    </Caution>
  {/if}
  {#if yes && turnsMeshOn(status)}
    <p>This also turns the mesh on.</p>
  {/if}

  {#snippet actions()}
    {#if yes}
      <Button
        look={effect === "replace" ? "danger" : "primary"}
        data-testid="key-offer-accept"
        disabled={accepting}
        onclick={accept}
      >
        {yes}
      </Button>
    {/if}
  {/snippet}
</Dialog>

<style>
  div {
    display: grid;
    grid-auto-columns: 1fr;
    grid-auto-flow: column;
    gap: var(--space-4);
    padding: var(--space-3) var(--space-4);
    border: 1px solid var(--border);
    border-radius: var(--radius);
    background: var(--surface-raised);
  }
</style>
