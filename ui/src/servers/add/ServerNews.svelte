<!-- Tells of a server that waits to be asked about, or has just been added. -->
<script lang="ts">
  import Server from "@lucide/svelte/icons/server";
  import { alarms } from "../../alerts/alarm.svelte";
  import Message from "../../messages/Message.svelte";
  import { send } from "../../messages/send";
  import type { Status } from "../../node/api";
  import { onboarding } from "./onboarding.svelte";

  const SHOWN_MS = 8000;

  let { status }: { status: Status } = $props();

  const waiting = $derived(
    (status.serverLink ?? onboarding.task) !== null && (status.firstRun || alarms().length > 0),
  );

  function forget(): void {
    onboarding.close();
    void send({ type: "dismissServerLink" });
  }

  function ondismiss(): void {
    onboarding.added = null;
  }

  $effect(() => {
    if (!onboarding.added) return;
    const timer = setTimeout(ondismiss, SHOWN_MS);
    return () => clearTimeout(timer);
  });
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
    testid="server-news"
    {ondismiss}
  />
{/if}
