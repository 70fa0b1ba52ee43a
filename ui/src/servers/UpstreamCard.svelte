<!-- One TAK server or remote gateway: how it is doing, and what last went wrong. -->
<script lang="ts">
  import Lock from "@lucide/svelte/icons/lock";
  import LockOpen from "@lucide/svelte/icons/lock-open";
  import RotateCw from "@lucide/svelte/icons/rotate-cw";
  import Button from "../controls/Button.svelte";
  import Card from "../controls/Card.svelte";
  import Caution from "../controls/Caution.svelte";
  import ConfirmButton from "../controls/ConfirmButton.svelte";
  import ForeignText from "../controls/ForeignText.svelte";
  import Problem from "../controls/Problem.svelte";
  import Readings from "../controls/Readings.svelte";
  import StatusLine from "../controls/StatusLine.svelte";
  import Switch from "../controls/Switch.svelte";
  import Counters from "../links/Counters.svelte";
  import { sendAccess } from "../messages/send";
  import { sentence } from "../messages/sentence";
  import type { UpstreamReport } from "../node/api";
  import { formatDate, formatMoment } from "../time/calendar";
  import { now } from "../time/clock";
  import Channels from "./Channels.svelte";
  import ServerWarning from "./ServerWarning.svelte";
  import { conditionOf, expiryWarning, isConnected } from "./state";

  let { upstream }: { upstream: UpstreamReport } = $props();

  const { key, kind, name, address, enabled, problem, certificate, link } = $derived(upstream);
  const { received, sent, refused, lastError } = $derived(link);
  const expiry = $derived(certificate && expiryWarning(certificate.expires, now()));
</script>

<Card data-testid="upstream" data-kind={kind} data-state={link.state.type}>
  <div>
    <Switch
      on={enabled}
      testid="upstream-switch"
      onchange={(enabled) => sendAccess({ type: "setUpstream", key, enabled })}
    >
      <strong><ForeignText text={name} /></strong>
    </Switch>
    <StatusLine {...conditionOf(upstream, now())} testid="upstream-state" />
  </div>

  {#if problem}
    <Problem cause={problem} testid="upstream-problem" />
    <Button
      icon={RotateCw}
      data-testid="upstream-retry"
      onclick={() => sendAccess({ type: "retry" })}
    >
      Try again
    </Button>
  {:else if lastError && !isConnected(upstream)}
    <Caution testid="upstream-error">
      <ForeignText text={sentence(lastError.message)} wrap />
    </Caution>
  {/if}
  {#each upstream.warnings as text (text)}<ServerWarning {text} />{/each}
  {#if expiry}
    <Caution testid="upstream-expiry">
      Your certificate {expiry}. Add the server again, from a new package or by enrolling.
    </Caution>
  {/if}

  {#if enabled}<Channels {upstream} />{/if}

  <Readings
    readings={[
      { name: kind === "server" ? "TAK server" : "Gateway", value: address },
      { name: "Protocol", value: link.protocol, testid: "upstream-protocol" },
      {
        name: "Certificate",
        value: certificate && `${certificate.name}, until ${formatDate(certificate.expires)}`,
        testid: "upstream-certificate",
      },
      {
        name: "Direct chat",
        value: link.devices > 0 ? `Reaches ${link.devices} on the mesh` : null,
      },
    ]}
  />
  {#if enabled && !problem}<Counters counts={{ received, sent, refused }} testid="upstream" />{/if}
  {#if lastError && isConnected(upstream)}
    <div class="hint" data-testid="upstream-past-error">
      <ForeignText
        text="Last error, {formatMoment(lastError.time, now())}: {lastError.message}."
        wrap
      />
    </div>
  {/if}

  <footer>
    {#if !upstream.encrypted}
      <p data-testid="upstream-unencrypted"><LockOpen size={16} />Not encrypted</p>
    {:else if !problem}
      <p class="safe"><Lock size={16} />Encrypted</p>
    {/if}
    <ConfirmButton
      verb="Remove"
      noun={kind}
      {name}
      testid="upstream-remove"
      onconfirm={() => sendAccess({ type: "removeUpstream", key })}
    >
      Picket disconnects, and erases the keys and passwords that it keeps for this {kind}. To
      disconnect for a while, turn it off instead.
    </ConfirmButton>
  </footer>
</Card>

<style>
  strong {
    font-weight: 600;
  }

  footer {
    display: flex;
    align-items: center;
    justify-content: flex-end;
    margin: calc(-1 * var(--space-1)) calc(-1 * var(--space-2)) calc(-1 * var(--space-2)) 0;
  }

  p {
    display: flex;
    flex: 1;
    align-items: center;
    gap: var(--space-2);
    color: var(--warning);
    font-weight: 600;
  }

  .safe {
    color: var(--text-muted);
    font-weight: var(--weight);
  }
</style>
