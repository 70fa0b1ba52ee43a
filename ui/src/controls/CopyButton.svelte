<!-- Copies text to the clipboard, and says that it did. -->
<script lang="ts">
  import Check from "@lucide/svelte/icons/check";
  import Copy from "@lucide/svelte/icons/copy";
  import { failures } from "../messages/failures.svelte";
  import Button from "./Button.svelte";

  const CONFIRMATION_MS = 2000;

  let { text, label, testid }: { text: string; label: string; testid: string } = $props();

  let copied = $state(false);

  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(text);
      copied = true;
      setTimeout(() => (copied = false), CONFIRMATION_MS);
    } catch {
      failures.report("Could not copy", "Select the text and copy it with the keyboard instead.");
    }
  }
</script>

<Button icon={copied ? Check : Copy} data-testid={testid} onclick={copy}>
  <span aria-live="polite">{copied ? "Copied" : label}</span>
</Button>
