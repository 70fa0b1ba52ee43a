<!-- Asks for a remote gateway's address, and a token or an account. -->
<script lang="ts">
  import Button from "../controls/Button.svelte";
  import Caution from "../controls/Caution.svelte";
  import Dialog from "../controls/Dialog.svelte";
  import Form from "../controls/Form.svelte";
  import Pair from "../controls/Pair.svelte";
  import Problem from "../controls/Problem.svelte";
  import Segmented, { type Segment } from "../controls/Segmented.svelte";
  import TextField from "../controls/TextField.svelte";
  import type { GatewayLogin } from "../node/api";
  import { changeAccess } from "../node/calls";
  import { asFailure } from "../node/client";

  const WAYS: Segment<GatewayLogin["type"]>[] = [
    { value: "token", label: "Token" },
    { value: "firebase", label: "Firebase account" },
  ];

  let { onclose }: { onclose: () => void } = $props();
  const form = $props.id();

  let url = $state("");
  let way: GatewayLogin["type"] = $state("token");
  let token = $state("");
  let account = $state({ apiKey: "", email: "", password: "" });
  let busy = $state(false);
  let problem: string | null = $state(null);

  const login: GatewayLogin = $derived(
    way === "token" ? { type: "token", token } : { type: "firebase", ...account },
  );
  const ready = $derived([url, ...Object.values(login)].every((text) => text.trim() !== ""));

  async function add(): Promise<void> {
    [busy, problem] = [true, null];
    try {
      await changeAccess({ type: "addGateway", url, login });
      onclose();
    } catch (error) {
      problem = asFailure(error).message;
    }
    busy = false;
  }
</script>

<Dialog title="Add a remote gateway" testid="remote-dialog" {onclose}>
  <Form id={form} onsubmit={add}>
    <TextField
      label="Its URL"
      inputmode="url"
      placeholder="https://gateway.example"
      bind:value={url}
      testid="remote-url"
    />
    {#if /^\s*http:/i.test(url)}
      <Caution testid="remote-plain">
        With http://, anybody on the way can read the token and every position.
      </Caution>
    {/if}
    <Segmented
      label="How to get in"
      segments={WAYS}
      value={way}
      testid="remote-way"
      onchange={(chosen) => (way = chosen)}
    />
    {#if way === "token"}
      <TextField
        label="The token that its operator made for you"
        type="password"
        bind:value={token}
        testid="remote-token"
      />
    {:else}
      <TextField
        label="The project's web API key"
        bind:value={account.apiKey}
        testid="remote-api-key"
      />
      <Pair>
        <TextField
          label="Email"
          inputmode="email"
          bind:value={account.email}
          testid="remote-email"
        />
        <TextField
          label="Password"
          type="password"
          bind:value={account.password}
          testid="remote-password"
        />
      </Pair>
    {/if}
    <Problem cause={problem} testid="remote-problem" />
    <p class="hint">While you are Active, the gateway and its users see your position.</p>
  </Form>
  {#snippet actions()}
    <Button type="submit" {form} look="primary" disabled={busy || !ready} data-testid="remote-save">
      Connect
    </Button>
  {/snippet}
</Dialog>
