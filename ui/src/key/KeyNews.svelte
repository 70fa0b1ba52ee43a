<!-- What became of an offered key, for a few seconds. -->
<script lang="ts">
  import KeyRound from "@lucide/svelte/icons/key-round";
  import Message from "../messages/Message.svelte";
  import { mission } from "./mission.svelte";

  function ondismiss(): void {
    mission.news = null;
  }
</script>

{#if mission.news}
  <Message kind="news" icon={KeyRound} {...mission.news} fleeting testid="key-news" {ondismiss} />
{/if}
