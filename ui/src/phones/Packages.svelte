<!-- Issues a connection package for a device, and revokes those that were issued. -->
<script lang="ts">
  import Package from "@lucide/svelte/icons/package";
  import Button from "../controls/Button.svelte";
  import Caution from "../controls/Caution.svelte";
  import ConfirmButton from "../controls/ConfirmButton.svelte";
  import Field from "../controls/Field.svelte";
  import Form from "../controls/Form.svelte";
  import Problem from "../controls/Problem.svelte";
  import Row from "../controls/Row.svelte";
  import Select from "../controls/Select.svelte";
  import StatusLine from "../controls/StatusLine.svelte";
  import TextField from "../controls/TextField.svelte";
  import { deliver } from "../files/saved";
  import { sendAccess } from "../messages/send";
  import type { IssuedDevice, ListenerStatus } from "../node/api";
  import { issuePackage } from "../node/calls";
  import { asFailure } from "../node/client";
  import { expiryWarning } from "../servers/state";
  import { formatDate } from "../time/calendar";
  import { now } from "../time/clock";

  const DIALS = "The address that it dials";

  let { listener }: { listener: ListenerStatus } = $props();

  const { choices, link, devices } = $derived(listener);
  let name = $state("");
  let chosen = $state("");
  const host = $derived(link.hosts.includes(chosen) ? chosen : link.hosts[0]);
  let issuing = $state(false);
  let saved: string | null = $state(null);
  let problem: string | null = $state(null);

  async function issue(): Promise<void> {
    if (host === undefined) return;
    [issuing, saved, problem] = [true, null, null];
    try {
      const file = await issuePackage(name.trim(), host);
      saved = file && deliver(file);
      if (saved !== null) name = "";
    } catch (error) {
      problem = asFailure(error).message;
    }
    issuing = false;
  }

  function revoke(fingerprint: string): void {
    saved = null;
    void sendAccess({ type: "revokeDevice", fingerprint });
  }

  function describe({ host, certificate: { expires } }: IssuedDevice): string {
    return `Dials ${host} · ${expiryWarning(expires, now()) ?? `until ${formatDate(expires)}`}`;
  }
</script>

{#each devices as device (device.certificate.fingerprint)}
  {@const { name, fingerprint } = device.certificate}
  <Row {name} detail={describe(device)} testid="listener-device">
    <ConfirmButton
      verb="Revoke"
      noun="package"
      {name}
      testid="listener-revoke"
      onconfirm={() => revoke(fingerprint)}
    >
      The device is cut off at once, and no copy of its package works again.
    </ConfirmButton>
  </Row>
{/each}

{#if choices.tls === null}
  <p class="hint">These devices cannot join until the switch above is on.</p>
{:else if host === undefined}
  <p class="hint">To issue a package, first join the network that the phones use.</p>
{:else}
  <Form onsubmit={issue}>
    <TextField
      label="The device's name"
      placeholder="Medic's phone"
      maxlength={64}
      bind:value={name}
      testid="listener-name"
    />
    {#if link.hosts.length > 1}
      <Field label={DIALS}>
        {#snippet children(id)}
          <Select
            {id}
            label={DIALS}
            options={link.hosts.map((name) => ({ name }))}
            bind:value={() => host, (value) => (chosen = value)}
            testid="listener-host"
          />
        {/snippet}
      </Field>
    {/if}
    <Button
      type="submit"
      look="primary"
      icon={Package}
      disabled={issuing || name.trim() === ""}
      data-testid="listener-issue"
    >
      Issue a package…
    </Button>
    <Problem cause={problem} testid="listener-issue-problem" />
    {#if saved}
      <div role="status">
        <StatusLine
          tone="good"
          text="{saved}. Copy it to the phone, and import it in the TAK app."
          testid="listener-saved"
        />
      </div>
    {/if}
    <Caution testid="listener-package-warning">
      <strong>Whoever has the file can join</strong>, since its password is TAK's usual
      <code>atakatak</code>. Hand it over privately, then delete it.
    </Caution>
  </Form>
{/if}
