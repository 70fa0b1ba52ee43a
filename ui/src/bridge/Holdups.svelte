<!-- What holds the bridge up, each with the way to fix it. -->
<script lang="ts">
  import Button from "../controls/Button.svelte";
  import Card from "../controls/Card.svelte";
  import StatusLine from "../controls/StatusLine.svelte";
  import { panel } from "../frame/panel.svelte";
  import { goActive } from "../messages/send";
  import type { Status } from "../node/api";
  import { holdupsOf, type Holdup } from "./holdups";

  const SERVERS = { action: "Open Servers", fix: () => panel.show("servers") };
  const MESH = { action: "Open Mesh", fix: () => panel.show("mesh") };
  const ADVICE: Record<Holdup, { text: string; action: string; fix: () => unknown }> = {
    noUpstream: { text: "There is no server to bridge to. Add one, or turn one on.", ...SERVERS },
    disconnected: { text: "No server is connected. Chat and alerts wait for one.", ...SERVERS },
    noChannel: {
      text: "No channel that can send is on, so the server passes nothing on.",
      ...SERVERS,
    },
    meshOff: { text: "The mesh is off, so only phones and gateway clients are bridged.", ...MESH },
    meshDown: { text: "The mesh is down, so nothing crosses to or from it.", ...MESH },
    noKey: {
      text: "The mesh has no mission key, so anybody can join it. Only the crossings that you open below apply to it.",
      action: "Get a mission key",
      fix: () => panel.show("mesh", "mission-key"),
    },
    listen: {
      text: "In Listen, the mesh is not bridged to servers. Their traffic still comes down. Going Active shares your position.",
      action: "Go Active",
      fix: goActive,
    },
  };

  let { status }: { status: Status } = $props();
</script>

{#each holdupsOf(status) as holdup (holdup)}
  {@const { text, action, fix } = ADVICE[holdup]}
  <Card data-testid="bridge-holdup" data-cause={holdup}>
    <StatusLine tone="bad" {text} testid="bridge-holdup-text" />
    <Button data-testid="bridge-mend" onclick={fix}>{action}</Button>
  </Card>
{/each}
