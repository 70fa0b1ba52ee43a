<!-- Failed commands, then the node's notices. -->
<script lang="ts">
  import type { Notice } from "../node/api";
  import { failures } from "./failures.svelte";
  import Message from "./Message.svelte";
  import { send } from "./send";

  let { notices }: { notices: Notice[] } = $props();
</script>

{#each failures.all as { title, cause } (title)}
  <Message kind="failure" {title} text={cause} ondismiss={() => failures.dismiss(title)} />
{/each}
{#each notices as { id, message } (id)}
  <Message kind="notice" text={message} ondismiss={() => send({ type: "dismissNotice", id })} />
{/each}
