<!-- This computer's gateway for web clients and scripts, and the remote ones that it uses. -->
<script lang="ts">
  import RotateCw from "@lucide/svelte/icons/rotate-cw";
  import Button from "../controls/Button.svelte";
  import Caution from "../controls/Caution.svelte";
  import Code from "../controls/Code.svelte";
  import CopyButton from "../controls/CopyButton.svelte";
  import ExplainedSwitch from "../controls/ExplainedSwitch.svelte";
  import Problem from "../controls/Problem.svelte";
  import Readings from "../controls/Readings.svelte";
  import Row from "../controls/Row.svelte";
  import Section from "../controls/Section.svelte";
  import Counters from "../links/Counters.svelte";
  import PortChoice from "../links/PortChoice.svelte";
  import { dialled, isLoopback, THIS_COMPUTER } from "../links/ports";
  import { sendAccess, sendSettings } from "../messages/send";
  import type { GatewayChoices, Status } from "../node/api";
  import UpstreamCard from "../servers/UpstreamCard.svelte";
  import { formatMoment } from "../time/calendar";
  import { now } from "../time/clock";
  import AddGateway from "./AddGateway.svelte";
  import { healthLine } from "./tokens";
  import Tokens from "./Tokens.svelte";

  const USUAL_UDP = `${THIS_COMPUTER}:4242`;

  let { status }: { status: Status } = $props();

  const { choices, link, tokens, problem } = $derived(status.gateway);
  const [url] = $derived(link.urls);
  const datagrams = $derived(link.udp && (dialled(link.udp, status.lan).join("\n") || link.udp));
  const remotes = $derived(status.upstreams.filter(({ kind }) => kind === "gateway"));

  function change(some: Partial<GatewayChoices>): void {
    void sendSettings("gateway", { ...choices, ...some });
  }
</script>

<Section>
  <ExplainedSwitch
    label="Gateway"
    on={choices.enabled}
    testid="gateway-switch"
    onchange={(enabled) => change({ enabled })}
  >
    Serves the picture to web clients, apps and scripts that have a token.
  </ExplainedSwitch>
  <PortChoice address={choices.http} testid="gateway-http" onchange={(http) => change({ http })} />
  {#if url}
    <Readings
      readings={[{ name: "Serving at", value: link.urls.join("\n"), testid: "gateway-urls" }]}
    />
  {/if}
  {#if link.exposed}
    <Caution testid="gateway-exposed">
      <strong>Not encrypted:</strong> anybody on the network can read tokens and positions. For
      HTTPS, set <code>cert_file</code> and <code>key_file</code> under <code>[gateway]</code> in the
      settings file.
    </Caution>
  {/if}
  <Problem cause={problem ?? link.problem} testid="gateway-problem" />
  {#if problem}
    <Button icon={RotateCw} onclick={() => sendAccess({ type: "retry" })}>Try again</Button>
  {/if}
</Section>

{#if choices.enabled || tokens.length > 0}
  <Section title="Tokens"><Tokens gateway={status.gateway} /></Section>
{/if}

{#if choices.enabled}
  <Section title="Reading the stream · {link.clients.length}">
    {#each link.clients as { name, address, since }, index (index)}
      <Row {name} detail="{address} · since {formatMoment(since, now())}" testid="gateway-client" />
    {:else}
      <p class="hint">Nobody yet. Give a client the address above and a token.</p>
    {/each}
  </Section>

  <Section title="Traffic">
    <Counters counts={link.counters} columns={3} testid="gateway" />
    {#if url}
      <p class="hint">
        This line checks that it answers. A new token comes with lines that read and send.
      </p>
      <Code text={healthLine(url)} testid="gateway-health" />
      <CopyButton text={healthLine(url)} label="Copy the line" testid="gateway-copy-health" />
    {/if}
  </Section>

  <Section title="Without a token">
    <ExplainedSwitch
      label="Take events by UDP"
      on={choices.udp !== null}
      testid="gateway-udp"
      onchange={(on) => change({ udp: on ? USUAL_UDP : null })}
    >
      For sensors and scripts. Their events count as an open source.
    </ExplainedSwitch>
    {#if choices.udp !== null}
      <PortChoice address={choices.udp} testid="gateway-udp" onchange={(udp) => change({ udp })} />
      {#if !isLoopback(choices.udp)}
        <Caution testid="gateway-udp-exposed">
          Anybody on the network can put false reports on your map.
        </Caution>
      {/if}
      <Readings
        readings={[{ name: "Listening at", value: datagrams, testid: "gateway-udp-address" }]}
      />
    {/if}
    <ExplainedSwitch
      label="Hear TAK multicast"
      on={choices.multicast}
      testid="gateway-multicast"
      onchange={(multicast) => change({ multicast })}
    >
      Takes what anybody on this network broadcasts, without joining the LAN link.
    </ExplainedSwitch>
  </Section>
{/if}

<Section title="Remote gateways">
  {#each remotes as upstream (upstream.key)}
    <UpstreamCard {upstream} />
  {:else}
    <p class="hint">Use another Picket's gateway, or a hosted one, as you would a server.</p>
  {/each}
  <AddGateway />
</Section>
