<!-- Each mesh device: whether it is bridged and why, and the operator's say in that. -->
<script lang="ts">
  import Button from "../controls/Button.svelte";
  import Card from "../controls/Card.svelte";
  import Row from "../controls/Row.svelte";
  import Segmented, { type Segment } from "../controls/Segmented.svelte";
  import StatusLine from "../controls/StatusLine.svelte";
  import type { Status } from "../node/api";
  import { changeBridge } from "./change";
  import { absentees, conditionsOf, rulingOn, withRuling, type Ruling } from "./peers";

  const RULINGS: Segment<Ruling>[] = [
    { value: "auto", label: "Automatic" },
    { value: "allow", label: "Allow" },
    { value: "block", label: "Block" },
  ];

  /** `PICKET-` and 64 bits, enough to tell devices apart. */
  const UID_SHOWN = 23;

  let { status }: { status: Status } = $props();

  const { choices, peers } = $derived(status.bridge);
  const byName = $derived(
    [...peers].sort((a, b) => a.callsign.localeCompare(b.callsign, "en", { numeric: true })),
  );

  function shorten(uid: string): string {
    return `${uid.slice(0, UID_SHOWN)}…`;
  }

  function rule(uid: string, ruling: Ruling): void {
    void changeBridge(withRuling(uid, ruling, choices));
  }
</script>

<p class="hint">
  {peers.length > 0
    ? "Automatic bridges a device only if it is onboarded: it holds its own certificate from the server."
    : "Nobody is on the mesh now. Devices appear here as they join it."}
</p>
{#each byName as peer (peer.uid)}
  <Card data-testid="bridge-peer" data-uid={peer.uid}>
    <!-- Anybody can take a callsign, but not a uid. -->
    <Row name={peer.callsign} detail={shorten(peer.uid)} testid="bridge-peer-name" />
    {#each conditionsOf(peer, status) as condition, index (index)}
      <StatusLine {...condition} testid="bridge-verdict" />
    {/each}
    <Segmented
      label="Bridge {peer.callsign}"
      segments={RULINGS}
      value={rulingOn(peer.uid, choices)}
      testid="bridge-rule"
      onchange={(ruling) => rule(peer.uid, ruling)}
    />
  </Card>
{/each}
{#each absentees(choices, peers) as uid (uid)}
  <Row
    name="{rulingOn(uid, choices) === 'block' ? 'Blocked' : 'Allowed'}, not on the mesh now"
    detail={shorten(uid)}
    testid="bridge-absentee"
  >
    <Button aria-label="Forget {uid}" data-testid="bridge-forget" onclick={() => rule(uid, "auto")}>
      Forget
    </Button>
  </Row>
{/each}
