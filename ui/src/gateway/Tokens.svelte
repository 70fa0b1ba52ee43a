<!-- Makes and revokes the gateway's tokens. A new one is shown only while this is. -->
<script lang="ts">
  import Button from "../controls/Button.svelte";
  import ButtonRow from "../controls/ButtonRow.svelte";
  import Card from "../controls/Card.svelte";
  import Code from "../controls/Code.svelte";
  import ConfirmButton from "../controls/ConfirmButton.svelte";
  import CopyButton from "../controls/CopyButton.svelte";
  import Field from "../controls/Field.svelte";
  import Form from "../controls/Form.svelte";
  import Pair from "../controls/Pair.svelte";
  import Row from "../controls/Row.svelte";
  import Select from "../controls/Select.svelte";
  import TextField from "../controls/TextField.svelte";
  import { sendAccess } from "../messages/send";
  import type { GatewayStatus } from "../node/api";
  import { now } from "../time/clock";
  import { curlLine, describeToken } from "./tokens";

  /** In hours. */
  const LIFETIMES = [
    { name: "For a day", value: "24" },
    { name: "For a week", value: "168" },
    { name: "For 30 days", value: "720" },
    { name: "Until revoked", value: "" },
  ];

  let { gateway }: { gateway: GatewayStatus } = $props();

  const [url] = $derived(gateway.link.urls);
  let name = $state("");
  let lifetime = $state("168");
  let fresh: { name: string; token: string } | null = $state.raw(null);

  async function make(): Promise<void> {
    const [owner, hours] = [name.trim(), lifetime === "" ? null : Number(lifetime)];
    const token = (await sendAccess({ type: "newToken", name: owner, hours }))?.made;
    if (token) [fresh, name] = [{ name: owner, token }, ""];
  }

  async function revoke(name: string): Promise<void> {
    if ((await sendAccess({ type: "revokeToken", name })) && fresh?.name === name) fresh = null;
  }

  function reveal(card: HTMLElement): void {
    card.scrollIntoView({ block: "nearest" });
    card.querySelector("button")?.focus();
  }
</script>

{#each gateway.tokens as token (token.name)}
  <Row name={token.name} detail={describeToken(token, now())} testid="gateway-token">
    <ConfirmButton
      verb="Revoke"
      noun="token"
      name={token.name}
      testid="gateway-revoke"
      onconfirm={() => revoke(token.name)}
    >
      Its streams end at once, and it never works again.
    </ConfirmButton>
  </Row>
{:else}
  <p class="hint">Make one for each client. It lets them read the picture, and send to it.</p>
{/each}
{#if gateway.firebaseProject}
  <p class="hint">Users of the Firebase project {gateway.firebaseProject} are let in too.</p>
{/if}

{#if fresh}
  <Card {@attach reveal}>
    <Row
      name="Token for {fresh.name}"
      detail="Copy it now. It cannot be shown again."
      testid="gateway-fresh"
    />
    <Code text={fresh.token} testid="gateway-secret" />
    <CopyButton text={fresh.token} label="Copy the token" testid="gateway-copy-token" />
    {#if url}
      <p class="hint">This line reads the picture with it.</p>
      <Code text={curlLine(url, fresh.token)} testid="gateway-curl" />
    {/if}
    <ButtonRow>
      {#if url}
        <CopyButton
          text={curlLine(url, fresh.token)}
          label="Copy the line"
          testid="gateway-copy-curl"
        />
      {/if}
      <Button data-testid="gateway-token-done" onclick={() => (fresh = null)}>Done</Button>
    </ButtonRow>
  </Card>
{:else}
  <Form onsubmit={make}>
    <Pair>
      <TextField label="Whose it is" maxlength={64} bind:value={name} testid="gateway-token-name" />
      <Field label="It works">
        {#snippet children(id)}
          <Select
            {id}
            label="It works"
            options={LIFETIMES}
            bind:value={lifetime}
            testid="gateway-lifetime"
          />
        {/snippet}
      </Field>
    </Pair>
    <Button
      type="submit"
      look="primary"
      disabled={name.trim() === ""}
      data-testid="gateway-token-make"
    >
      Make a token
    </Button>
  </Form>
{/if}
