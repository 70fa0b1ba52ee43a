<!-- A server's address, an account on it, or both. What is seldom changed is folded away. -->
<script lang="ts">
  import Caution from "../../controls/Caution.svelte";
  import Disclosure from "../../controls/Disclosure.svelte";
  import Field from "../../controls/Field.svelte";
  import Pair from "../../controls/Pair.svelte";
  import Segmented, { type Segment } from "../../controls/Segmented.svelte";
  import TextField from "../../controls/TextField.svelte";
  import type { Entry } from "../../node/api";
  import { USUAL_PORTS, type Protocol } from "./request";
  import type { Task } from "./task.svelte";

  const PROTOCOLS: Segment<Protocol>[] = [
    { value: "ssl", label: "TLS" },
    { value: "quic", label: "QUIC" },
    { value: "tcp", label: "TCP" },
  ];
  const ENTRIES: Segment<Entry | "package">[] = [
    { value: "enrol", label: "Enrol" },
    { value: "password", label: "Keep password" },
    { value: "anonymous", label: "No account" },
  ];
  const EFFECTS = {
    package: "Unless you choose, the package decides.",
    enrol: "The password is traded for a certificate, once, and is not kept.",
    password: "The password is kept with your keys, and sent on every connection.",
    anonymous: "For a server that asks for nothing.",
  };

  interface Props {
    task: Task;
    place?: boolean;
    account?: boolean;
  }

  let { task, place = false, account = false }: Props = $props();

  const plain = $derived(place && task.place.protocol === "tcp");
  const entry = $derived(task.account.entry ?? (task.source === "files" ? "package" : "enrol"));
  const note = $derived(
    [
      place && PROTOCOLS.find(({ value }) => value === task.place.protocol)?.label,
      place && `port ${task.place.port || USUAL_PORTS[task.place.protocol]}`,
      account && !plain && ENTRIES.find(({ value }) => value === entry)?.label,
    ].filter(Boolean),
  );
</script>

{#if place}
  <TextField
    label="The server's name or address"
    placeholder="tak.example.org"
    bind:value={task.place.host}
    testid="server-host"
  />
{/if}
{#if plain}
  <Caution testid="server-plain">
    TCP is not encrypted and takes no account. Anybody on the way can read your position and chat.
  </Caution>
{:else if account && entry !== "anonymous"}
  <Pair>
    <TextField label="User name" bind:value={task.account.username} testid="server-username" />
    <TextField
      label="Password"
      type="password"
      bind:value={task.account.password}
      testid="server-password"
    />
  </Pair>
{/if}

<Disclosure
  title="Advanced"
  note={task.place.host.includes(":") ? "" : note.join(" · ")}
  testid="server-advanced"
>
  {#if place}
    <Pair>
      <Field label="Protocol">
        <Segmented
          label="Protocol"
          segments={PROTOCOLS}
          value={task.place.protocol}
          testid="server-protocol"
          onchange={(protocol) => (task.place.protocol = protocol)}
        />
      </Field>
      <TextField
        label="Port"
        inputmode="numeric"
        placeholder={USUAL_PORTS[task.place.protocol]}
        bind:value={task.place.port}
        testid="server-port"
      />
    </Pair>
  {/if}
  {#if account && !plain}
    <Field label="How to get in">
      <Segmented
        label="How to get in"
        segments={ENTRIES}
        value={entry}
        testid="server-entry"
        onchange={(chosen) => (task.account.entry = chosen === "package" ? null : chosen)}
      />
      <p class="hint">{EFFECTS[entry]}</p>
    </Field>
    {#if entry === "enrol" || entry === "package"}
      <Pair>
        <TextField
          label="Enrolment port"
          inputmode="numeric"
          placeholder="8446"
          bind:value={task.account.enrolmentPort}
          testid="server-enrolment-port"
        />
      </Pair>
    {/if}
  {/if}
</Disclosure>
