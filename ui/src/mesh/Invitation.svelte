<!-- In Listen, tells of each new peer and offers to go Active. -->
<script lang="ts">
  import RadioTower from "@lucide/svelte/icons/radio-tower";
  import Waypoints from "@lucide/svelte/icons/waypoints";
  import { untrack } from "svelte";
  import Button from "../controls/Button.svelte";
  import Message from "../messages/Message.svelte";
  import { goActive } from "../messages/send";
  import type { Status } from "../node/api";
  import { whoIs } from "./peers";

  let { status }: { status: Status } = $props();

  const peers = $derived(status.mesh.link.peers);
  /** Those met while Active, or already dismissed. One that leaves is new when it comes back. */
  let known: string[] = $state.raw([]);
  const newcomers = $derived(peers.filter(({ uid, route }) => route && !known.includes(uid)));

  $effect.pre(() => {
    const before = untrack(() => known);
    known = peers
      .map(({ uid }) => uid)
      .filter((uid) => status.mode === "active" || before.includes(uid));
  });
</script>

{#if newcomers.length > 0}
  <Message
    kind="news"
    icon={Waypoints}
    title="{whoIs(newcomers)} on the mesh"
    text="You are in Listen, so you are not on their map. Going Active shares your position."
    testid="mesh-invitation"
    ondismiss={() => (known = peers.map(({ uid }) => uid))}
  >
    <Button look="primary" icon={RadioTower} data-testid="mesh-go-active" onclick={goActive}>
      Go Active
    </Button>
  </Message>
{/if}
