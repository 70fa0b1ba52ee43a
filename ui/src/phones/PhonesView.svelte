<!-- The TAK listener, through which phones join this laptop with no server. -->
<script lang="ts">
  import RotateCw from "@lucide/svelte/icons/rotate-cw";
  import Button from "../controls/Button.svelte";
  import Caution from "../controls/Caution.svelte";
  import ExplainedSwitch from "../controls/ExplainedSwitch.svelte";
  import ForeignText from "../controls/ForeignText.svelte";
  import Problem from "../controls/Problem.svelte";
  import Readings from "../controls/Readings.svelte";
  import Row from "../controls/Row.svelte";
  import Section from "../controls/Section.svelte";
  import PortChoice from "../links/PortChoice.svelte";
  import { dialled, EVERYWHERE, isLoopback, THIS_COMPUTER } from "../links/ports";
  import { sendAccess, sendSettings } from "../messages/send";
  import type { ListenerChoices, Status } from "../node/api";
  import { HOST_COMPUTER, HOST_LAPTOP } from "../node/platform";
  import { describeClient } from "./listener";
  import Packages from "./Packages.svelte";

  const USUAL_TLS = `${EVERYWHERE}:8089`;
  const USUAL_TCP = `${THIS_COMPUTER}:8088`;

  let { status }: { status: Status } = $props();

  const { choices, link, devices, problem } = $derived(status.listener);
  const on = $derived((choices.tls ?? choices.tcp) !== null);

  function change(some: Partial<ListenerChoices>): void {
    void sendSettings("tak_listener", { ...choices, ...some });
  }
</script>

{#snippet addresses(port: string | null, testid: string)}
  {#if port !== null}
    {@const value = dialled(port, status.lan).join("\n") || "No network. Join the phones' Wi-Fi."}
    <Readings readings={[{ name: "Listening at", value, testid }]} />
  {/if}
{/snippet}

<Section id="phones">
  <ExplainedSwitch
    label="Phones join through {HOST_LAPTOP}"
    on={choices.tls !== null}
    testid="listener-tls"
    onchange={(on) => change({ tls: on ? USUAL_TLS : null })}
  >
    ATAK, iTAK and TAK Can connect as they would to a server. It is encrypted (TLS), and each needs
    a package from you.
  </ExplainedSwitch>
  {#if choices.tls !== null}
    <PortChoice address={choices.tls} testid="listener-tls" onchange={(tls) => change({ tls })} />
    {@render addresses(link.tls, "listener-tls-address")}
  {/if}
  <Problem cause={problem ?? link.problem} testid="listener-problem" />
  {#if problem}
    <Button icon={RotateCw} onclick={() => sendAccess({ type: "retry" })}>Try again</Button>
  {/if}
</Section>

{#if on}
  <Section title="Connected · {link.clients.length}">
    {#each link.clients as client (client.address)}
      <Row {...describeClient(client)} testid="listener-client" />
    {:else}
      <p class="hint">Nobody yet. Issue a package below, and import it on the phone.</p>
    {/each}
    {#if link.lastRefusal}
      <Caution testid="listener-last-refusal">
        Last turned away: <ForeignText text={link.lastRefusal} wrap />
      </Caution>
    {/if}
  </Section>
{/if}

{#if choices.tls !== null || devices.length > 0}
  <Section title="Packages"><Packages listener={status.listener} /></Section>
{/if}

<Section title="Without a package">
  <ExplainedSwitch
    label="Plain TCP"
    on={choices.tcp !== null}
    testid="listener-tcp"
    onchange={(on) => change({ tcp: on ? USUAL_TCP : null })}
  >
    For programs on {HOST_COMPUTER}. It is not encrypted, and asks nobody who they are.
  </ExplainedSwitch>
  {#if choices.tcp !== null}
    <PortChoice address={choices.tcp} testid="listener-tcp" onchange={(tcp) => change({ tcp })} />
    {#if !isLoopback(choices.tcp)}
      <Caution testid="listener-exposed">
        <strong>Anybody on the network can connect</strong>, see the whole picture and put false
        reports on your map. Give phones a package instead.
      </Caution>
    {/if}
    {@render addresses(link.tcp, "listener-tcp-address")}
  {/if}
</Section>
