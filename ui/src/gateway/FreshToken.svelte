<!-- A token that has just been made, and a line for each thing that it can do. -->
<script lang="ts">
  import Button from "../controls/Button.svelte";
  import ButtonRow from "../controls/ButtonRow.svelte";
  import Card from "../controls/Card.svelte";
  import Code from "../controls/Code.svelte";
  import CopyButton from "../controls/CopyButton.svelte";
  import Row from "../controls/Row.svelte";
  import Segmented, { type Segment } from "../controls/Segmented.svelte";
  import { lineFor, type Use } from "./tokens";

  interface Props {
    name: string;
    token: string;
    /** Absent while the gateway is not serving. */
    url: string | undefined;
    ondone: () => void;
  }

  const USES: Segment<Use>[] = [
    { value: "read", label: "Read" },
    { value: "send", label: "Send" },
    { value: "stream", label: "Stream" },
  ];

  const EFFECTS: Record<Use, string> = {
    read: "This line reads the picture with it.",
    send: "This line sends the CoT event in event.xml.",
    stream: "This WebSocket gives each event as it comes.",
  };

  let { name, token, url, ondone }: Props = $props();

  let use: Use = $state("read");
  const line = $derived(url && lineFor(use, url, token));

  function reveal(card: HTMLElement): void {
    card.scrollIntoView({ block: "nearest" });
    card.querySelector("button")?.focus();
  }
</script>

<Card {@attach reveal}>
  <Row
    name="Token for {name}"
    detail="Copy it now. It cannot be shown again."
    testid="gateway-fresh"
  />
  <Code text={token} testid="gateway-secret" />
  <CopyButton text={token} label="Copy the token" testid="gateway-copy-token" />
  {#if line}
    <Segmented
      label="Example"
      segments={USES}
      value={use}
      testid="gateway-use"
      onchange={(chosen) => (use = chosen)}
    />
    <p class="hint">{EFFECTS[use]}</p>
    <Code text={line} testid="gateway-line" />
  {/if}
  <ButtonRow>
    {#if line}
      <!-- Or it would still say "Copied" beside another line. -->
      {#key line}<CopyButton text={line} label="Copy the line" testid="gateway-copy-line" />{/key}
    {/if}
    <Button data-testid="gateway-token-done" onclick={ondone}>Done</Button>
  </ButtonRow>
</Card>
