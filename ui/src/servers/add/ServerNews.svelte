<!-- Tells of a server that waits to be asked about, or has just been added. -->
<script lang="ts">
  import Server from "@lucide/svelte/icons/server";
  import { alarms } from "../../alerts/alarm.svelte";
  import Message from "../../messages/Message.svelte";
  import { send } from "../../messages/send";
  import type { Status } from "../../node/api";
  import { onboarding } from "./onboarding.svelte";

  let { status }: { status: Status } = $props();

  const waiting = $derived(
    (status.serverLink ?? onboarding.task) !== null && (status.firstRun || alarms().length > 0),
  );

  function forget(): void {
    onboarding.close();
    void send({ type: "dismissServerLink" });
  }
</script>

{#if waiting}
  <Message
    kind="news"
    icon={Server}
    title="A server is waiting to be added"
    text={status.firstRun ? "Picket asks about it after Start." : "Acknowledge the alert first."}
    testid="server-waiting"
    ondismiss={forget}
  />
{/if}
{#if onboarding.added}
  <Message
    kind="news"
    icon={Server}
    title="Added {onboarding.added.join(', ')}"
    text="The Servers panel shows whether it connects."
    fleeting
    testid="server-news"
    ondismiss={() => (onboarding.added = null)}
  />
{/if}
