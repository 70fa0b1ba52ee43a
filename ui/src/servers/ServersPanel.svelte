<!-- The TAK servers and remote gateways that this computer connects to. -->
<script lang="ts">
  import ArrowLeftRight from "@lucide/svelte/icons/arrow-left-right";
  import Plus from "@lucide/svelte/icons/plus";
  import Server from "@lucide/svelte/icons/server";
  import Button from "../controls/Button.svelte";
  import EmptyState from "../controls/EmptyState.svelte";
  import Section from "../controls/Section.svelte";
  import CheckButton from "../doctor/CheckButton.svelte";
  import { panel } from "../frame/panel.svelte";
  import AddGateway from "../gateway/AddGateway.svelte";
  import type { Status } from "../node/api";
  import { onboarding } from "./add/onboarding.svelte";
  import { isConnected, upstreamSummary } from "./state";
  import UpstreamCard from "./UpstreamCard.svelte";

  let { status }: { status: Status } = $props();

  const { upstreams } = $derived(status);
</script>

{#snippet adders()}
  <Button look="primary" icon={Plus} data-testid="server-add" onclick={() => onboarding.begin()}>
    Add a server
  </Button>
  <AddGateway />
{/snippet}

{#if upstreams.length === 0}
  <EmptyState
    icon={Server}
    title="No server yet"
    advice="Join a TAK server with the package, QR code or account that its administrator gave you. You can drop a package anywhere on this window."
    testid="servers-empty"
  >
    {@render adders()}
  </EmptyState>
{:else}
  <Section title="Connections">
    {#if status.mode === "listen"}
      <p class="hint">In Listen, a server knows that you are there, but not where.</p>
    {/if}
    {#each upstreams as upstream (upstream.key)}<UpstreamCard {upstream} />{/each}
    {#if upstreamSummary(upstreams.filter((each) => !isConnected(each))).tone === "bad"}<CheckButton
      />{/if}
    {@render adders()}
  </Section>
  {#if status.mesh.choices.enabled && !status.bridge.choices.enabled}
    <Section title="Your mesh">
      <p class="hint">These connections are yours alone until the bridge is on.</p>
      <Button icon={ArrowLeftRight} onclick={() => panel.show("bridge")}>Open Bridge</Button>
    </Section>
  {/if}
{/if}
