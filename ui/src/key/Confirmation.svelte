<!-- Asks before a command that gives up the key's protection. Its children say what follows. -->
<script lang="ts">
  import type { Snippet } from "svelte";
  import Button from "../controls/Button.svelte";
  import Dialog from "../controls/Dialog.svelte";
  import { mission } from "./mission.svelte";

  interface Props {
    type: "wipe" | "allowOpen";
    title: string;
    action: string;
    children: Snippet;
  }

  let { type, title, action, children }: Props = $props();

  function confirm(): void {
    void mission.command({ type });
    mission.begin(null);
  }
</script>

<Dialog {title} testid="key-confirmation" onclose={() => mission.begin(null)}>
  <p>{@render children()}</p>
  {#snippet actions()}
    <Button look="danger" data-testid="key-confirm" onclick={confirm}>{action}</Button>
  {/snippet}
</Dialog>
