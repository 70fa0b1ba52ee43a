<!-- Says where a settings file went that was set aside. -->
<script lang="ts">
  import FileOutput from "@lucide/svelte/icons/file-output";
  import Message from "../messages/Message.svelte";
  import { aside } from "./aside.svelte";
</script>

{#if aside.path}
  <Message
    kind="news"
    icon={FileOutput}
    title="Your old settings were set aside"
    text="They are in {aside.path}"
    testid="settings-aside"
    ondismiss={() => (aside.path = null)}
  />
{/if}
