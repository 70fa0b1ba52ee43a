<!-- The bridge between the mesh and upstreams: what crosses it, what does not, and why. -->
<script lang="ts">
  import Caution from "../controls/Caution.svelte";
  import ExplainedSwitch from "../controls/ExplainedSwitch.svelte";
  import Section from "../controls/Section.svelte";
  import type { Status } from "../node/api";
  import BridgePeers from "./BridgePeers.svelte";
  import { changeBridge } from "./change";
  import Crossings from "./Crossings.svelte";
  import Flow from "./Flow.svelte";
  import Holdups from "./Holdups.svelte";

  let { status }: { status: Status } = $props();

  const { enabled, standby, optIn } = $derived(status.bridge.choices);
</script>

<Section>
  <ExplainedSwitch
    label="Bridge"
    on={enabled}
    testid="bridge-switch"
    onchange={(enabled) => changeBridge({ enabled })}
  >
    Carries traffic both ways between the mesh and your servers.
  </ExplainedSwitch>
  <Caution testid="bridge-audience">
    What comes from a server reaches <strong>every holder of the mission key</strong>, even guests
    and devices that you block.
  </Caution>
  {#if enabled}<Holdups {status} />{/if}
</Section>

<Section title="Up to servers"><Flow way="toUpstream" {status} /></Section>
<Section title="Down to the mesh"><Flow way="toMesh" {status} /></Section>
<Section title="Who is bridged" id="bridge-peers"><BridgePeers {status} /></Section>

<Section title="Options">
  <ExplainedSwitch
    label="Stand by for another bridge"
    on={standby}
    testid="bridge-standby"
    onchange={(standby) => changeBridge({ standby })}
  >
    Leaves positions and markers to a bridge that reaches the same server and devices, and takes
    over if it goes.
  </ExplainedSwitch>
  <Crossings {optIn} />
</Section>
