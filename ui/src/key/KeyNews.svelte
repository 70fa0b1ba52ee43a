<!-- What became of an offered key, for a few seconds. -->
<script lang="ts">
  import KeyRound from "@lucide/svelte/icons/key-round";
  import Message from "../messages/Message.svelte";
  import { mission } from "./mission.svelte";

  const SHOWN_MS = 12_000;

  function ondismiss(): void {
    mission.news = null;
  }

  $effect(() => {
    if (!mission.news) return;
    const timer = setTimeout(ondismiss, SHOWN_MS);
    return () => clearTimeout(timer);
  });
</script>

{#if mission.news}
  <Message kind="news" icon={KeyRound} {...mission.news} testid="key-news" {ondismiss} />
{/if}
