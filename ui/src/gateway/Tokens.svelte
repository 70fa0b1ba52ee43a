<!-- Makes and revokes the gateway's tokens. A new one is shown only while this is. -->
<script lang="ts">
  import Button from "../controls/Button.svelte";
  import ConfirmButton from "../controls/ConfirmButton.svelte";
  import Field from "../controls/Field.svelte";
  import Form from "../controls/Form.svelte";
  import Pair from "../controls/Pair.svelte";
  import Row from "../controls/Row.svelte";
  import Select from "../controls/Select.svelte";
  import TextField from "../controls/TextField.svelte";
  import { sendAccess } from "../messages/send";
  import type { GatewayStatus } from "../node/api";
  import { now } from "../time/clock";
  import FreshToken from "./FreshToken.svelte";
  import { describeToken } from "./tokens";

  /** In hours. */
  const LIFETIMES = [
    { name: "For a day", value: "24" },
    { name: "For a week", value: "168" },
    { name: "For 30 days", value: "720" },
    { name: "Until revoked", value: "" },
  ];

  let { gateway }: { gateway: GatewayStatus } = $props();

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
  <FreshToken {...fresh} url={gateway.link.urls[0]} ondone={() => (fresh = null)} />
{:else}
  <Form onsubmit={make}>
    <Pair>
      <TextField
        label="Client's name"
        maxlength={64}
        bind:value={name}
        testid="gateway-token-name"
      />
      <Field label="Valid">
        {#snippet children(id)}
          <Select
            {id}
            label="Valid"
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
