<!-- The first step of adding a server: what the operator was given. -->
<script lang="ts">
  import ClipboardPaste from "@lucide/svelte/icons/clipboard-paste";
  import Keyboard from "@lucide/svelte/icons/keyboard";
  import Package from "@lucide/svelte/icons/package";
  import ScanLine from "@lucide/svelte/icons/scan-line";
  import X from "@lucide/svelte/icons/x";
  import Button from "../../controls/Button.svelte";
  import Caution from "../../controls/Caution.svelte";
  import DropZone from "../../controls/DropZone.svelte";
  import Readings from "../../controls/Readings.svelte";
  import Row from "../../controls/Row.svelte";
  import Segmented, { type Segment } from "../../controls/Segmented.svelte";
  import TextField from "../../controls/TextField.svelte";
  import { describeLink } from "./request";
  import Scanner from "./Scanner.svelte";
  import ServerFields from "./ServerFields.svelte";
  import type { Source, Task } from "./task.svelte";

  const SOURCES: Segment<Source>[] = [
    { value: "files", label: "Package", icon: Package },
    { value: "scan", label: "Scan", icon: ScanLine },
    { value: "paste", label: "Paste", icon: ClipboardPaste },
    { value: "type", label: "Type", icon: Keyboard },
  ];

  let { task }: { task: Task } = $props();

  const link = $derived(describeLink(task.text));
</script>

{#snippet destination()}
  {#if link}
    <Readings
      readings={[
        { name: "Server", value: link.host, testid: "server-link-host" },
        { name: "Account", value: link.username },
      ]}
    />
  {/if}
{/snippet}

{#if task.source === "link"}
  {@render destination()}
  <Caution testid="server-link-warning">
    {#if link}
      A link opened Picket, and anybody can make one. Connect only if you expected it and know this
      server.
    {:else}
      A link opened Picket, but it names no server. If it leads to a package, download that and drop
      it here.
    {/if}
  </Caution>
{:else}
  <Segmented
    label="What you have"
    segments={SOURCES}
    value={task.source === "scanned" ? "scan" : task.source}
    testid="server-source"
    onchange={(source) => task.restart(source)}
  />
{/if}

{#if task.source === "files"}
  <DropZone
    invitation="Drop the connection package (.zip) here. Loose .p12 or PEM files work too, and so does an image of a QR code."
    multiple
    testid="server"
    onchoose={(files) => task.take(files)}
  />
  {#each task.files as file (file)}
    <Row
      name={file.name}
      detail="{Math.ceil(file.size / 1024).toLocaleString('en')} KB"
      testid="server-chosen"
    >
      <Button
        look="quiet"
        icon={X}
        aria-label="Leave out {file.name}"
        onclick={() => task.leaveOut(file)}
      />
    </Row>
  {/each}
{:else if task.source === "scan"}
  <Scanner {task} />
{:else if task.source === "scanned"}
  <p>The code has been read. Press Connect to try it again, or Scan for another.</p>
{:else if task.source === "paste"}
  <TextField
    label="A tak:// link, or the text of an iTAK code"
    type="password"
    placeholder="tak://…"
    bind:value={task.text}
    testid="server-text"
  />
  {#if link}
    {@render destination()}
  {:else}<p class="hint">It is hidden, because it may hold a password.</p>{/if}
{:else if task.source === "type"}
  <ServerFields {task} place account />
{/if}
