<!-- What the node still needs to know before it adds a server. -->
<script lang="ts">
  import Readings from "../../controls/Readings.svelte";
  import StatusLine from "../../controls/StatusLine.svelte";
  import TextField from "../../controls/TextField.svelte";
  import { formatDate } from "../../time/calendar";
  import ServerFields from "./ServerFields.svelte";
  import type { Question, Task } from "./task.svelte";

  let { question, task }: { question: Question; task: Task } = $props();
</script>

{#if question.type === "needsKeyPassword"}
  <Readings readings={[{ name: "File", value: question.file }]} />
  <p>TAK's usual password does not open it. Whoever made the file knows the right one.</p>
  <TextField
    label="The file's password"
    type="password"
    bind:value={task.keyPassword}
    testid="server-key-password"
  />
{:else if question.type === "needsAddress"}
  <p>The files hold certificates, but do not say where the server is.</p>
  <ServerFields {task} place />
{:else if question.type === "needsLogin"}
  <Readings readings={[{ name: "Server", value: question.host }]} />
  <ServerFields {task} account />
{:else}
  {@const { name, expires, fingerprint } = question.certificate}
  <p>
    Picket does not know who vouches for this server. Ask its administrator for the fingerprint, and
    go on only if all of it matches.
  </p>
  <Readings
    readings={[
      { name: "Server", value: question.host },
      { name: "Certificate", value: `${name}, until ${formatDate(expires)}` },
    ]}
  />
  <div>
    <p class="hint">SHA-256 fingerprint</p>
    <code data-testid="server-fingerprint">
      {#each fingerprint.match(/\w\w/g) ?? [] as pair, index (index)}<span>{pair}</span>{/each}
    </code>
  </div>
  <!-- Once it is trusted, a later step may fail after the password has gone. -->
  {#if !task.busy && !task.problem}
    <StatusLine tone="good" text="No password has been sent." testid="server-nothing-sent" />
  {/if}
{/if}

<style>
  div {
    padding: var(--space-3) var(--space-4);
    border: 1px solid var(--border);
    border-radius: var(--radius);
    background: var(--surface-raised);
  }

  code {
    display: grid;
    grid-template-columns: repeat(3, 1fr) 1.6fr repeat(4, 1fr);
    max-width: 17em;
    font-family: var(--font-mono);
    font-size: var(--text-xl);
    font-weight: 600;
  }
</style>
