<!-- Who gets a mark, and whether its latest change has gone. -->
<script lang="ts">
  import Radio from "@lucide/svelte/icons/radio";
  import Send from "@lucide/svelte/icons/send";
  import Button from "../../controls/Button.svelte";
  import Caution from "../../controls/Caution.svelte";
  import Segmented, { type Segment } from "../../controls/Segmented.svelte";
  import { send } from "../../messages/send";
  import type { Sharing, Status } from "../../node/api";
  import ContactChoice from "./ContactChoice.svelte";
  import type { Editor } from "./editor.svelte";
  import { whyWaiting } from "./recipients";

  const SEGMENTS: Segment<Sharing["type"]>[] = [
    { value: "private", label: "Private" },
    { value: "everyone", label: "Everyone" },
    { value: "contact", label: "Contact" },
  ];

  const { editor, status }: { editor: Editor; status: Status } = $props();

  const { sharing, waiting } = $derived(editor.own);
  /** The list of contacts is open. Nothing changes until one is chosen. */
  let choosing = $state(false);

  function share(next: Sharing): void {
    choosing = false;
    editor.share(next);
  }

  function onchange(type: Sharing["type"]): void {
    if (type === "contact" || type === sharing.type) choosing = type === "contact";
    else share({ type });
  }
</script>

<Segmented
  label="Shared with"
  segments={SEGMENTS}
  value={sharing.type}
  {onchange}
  testid="mark-sharing"
/>
{#if choosing || sharing.type === "contact"}
  <ContactChoice
    uid={sharing.type === "contact" ? sharing.uid : null}
    onchoose={(uid) => share({ type: "contact", uid })}
  />
{/if}
{#if waiting}
  <Caution testid="mark-waiting">{whyWaiting(sharing, status)}</Caution>
  {#if status.mode === "listen"}
    <Button
      look="primary"
      icon={Radio}
      data-testid="mark-go-active"
      onclick={() => send({ type: "setMode", mode: "active" })}
    >
      Go Active and send
    </Button>
  {/if}
{:else if sharing.type === "private"}
  <p class="hint" data-testid="mark-state">Only on this map.</p>
{:else}
  <div>
    <p class="hint" data-testid="mark-state">Sent. Changes are sent too.</p>
    <Button icon={Send} data-testid="mark-resend" onclick={() => share(sharing)}>Send again</Button>
  </div>
{/if}

<style>
  div {
    display: flex;
    align-items: center;
    justify-content: space-between;
    gap: var(--space-2);
  }
</style>
