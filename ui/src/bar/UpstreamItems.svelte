<!-- The upstreams and the bridge, in the bar. -->
<script lang="ts">
  import ArrowLeftRight from "@lucide/svelte/icons/arrow-left-right";
  import Server from "@lucide/svelte/icons/server";
  import ServerOff from "@lucide/svelte/icons/server-off";
  import { bridgeSummary } from "../bridge/holdups";
  import { panel } from "../frame/panel.svelte";
  import type { Status } from "../node/api";
  import { silenceAmong } from "../servers/channels";
  import { upstreamSummary } from "../servers/state";
  import BarItem from "./BarItem.svelte";

  let { status }: { status: Status } = $props();

  const servers = $derived(upstreamSummary(status.upstreams));
  const bridge = $derived(bridgeSummary(status));
</script>

<BarItem
  caption="Servers"
  value={servers.text}
  warning={servers.tone === "bad"}
  loud={silenceAmong(status.upstreams) === "noChannel"}
  testid="bar-servers"
  onclick={() => panel.show("servers")}
>
  {#if servers.tone === "bad"}
    <ServerOff size={18} />
  {:else}
    <Server size={18} color={servers.tone === "good" ? "var(--ok)" : "currentColor"} />
  {/if}
</BarItem>

<BarItem
  caption="Bridge"
  value={bridge.text}
  warning={bridge.tone === "bad"}
  testid="bar-bridge"
  onclick={() => panel.show("bridge")}
>
  <ArrowLeftRight size={18} color={bridge.tone === "good" ? "var(--ok)" : "currentColor"} />
</BarItem>
