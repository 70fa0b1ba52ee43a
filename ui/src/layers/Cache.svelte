<!-- Says what is kept of online maps, and forgets it on request. -->
<script lang="ts">
  import ConfirmButton from "../controls/ConfirmButton.svelte";
  import { change } from "./change";

  let cleared = $state(false);
</script>

<div>
  <p class="hint" role="status" data-testid="cache-note">
    {cleared ? "The cache was cleared." : "Online tiles that you have seen stay in a cache."}
  </p>
  <ConfirmButton
    verb="Clear"
    noun="cache"
    name="the online tiles that you have seen"
    testid="cache-clear"
    onconfirm={async () => (cleared = await change({ type: "clearCache" }))}
  >
    They will need a connection again. Downloaded areas stay.
  </ConfirmButton>
</div>

<style>
  div {
    display: flex;
    align-items: center;
    justify-content: space-between;
    gap: var(--space-2);
  }
</style>
