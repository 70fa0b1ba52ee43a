<!-- Whichever dialog about the mission key is due. -->
<script lang="ts">
  import type { Status } from "../node/api";
  import Confirmation from "./Confirmation.svelte";
  import { mission } from "./mission.svelte";
  import { needsAnswer } from "./offer";
  import OfferDialog from "./OfferDialog.svelte";
  import PasteDialog from "./PasteDialog.svelte";
  import ScanDialog from "./ScanDialog.svelte";
  import ShowKey from "./ShowKey.svelte";

  let { status }: { status: Status } = $props();

  const { offer, fingerprint } = $derived(status.key);
  const due = $derived(
    offer !== null &&
      (mission.dropped || offer.fingerprint === mission.unanswered || needsAnswer(offer, status)),
  );
  const newestAlarm = $derived(status.alerts.find(({ acknowledged }) => !acknowledged)?.uid);
  // A dialog would stand between the operator and the alert. The node keeps the offer meanwhile.
  const held = $derived(due && newestAlarm !== undefined);
  const question = $derived(due && !held ? offer : null);
  const asked = $derived(question?.fingerprint);

  // A task gives way to a new alert or question, and ends when the key changes under it.
  $effect(() => {
    void [newestAlarm, asked, fingerprint];
    mission.begin(null);
  });

  $effect(() => {
    if (!held) return;
    mission.news = { title: "A mission key is waiting", text: "Acknowledge the alert first." };
    return () => (mission.news = null);
  });
</script>

{#if question}
  {#key asked}<OfferDialog offer={question} {status} />{/key}
{:else if mission.task === "scan"}
  <ScanDialog />
{:else if mission.task === "paste"}
  <PasteDialog />
{:else if mission.task === "show"}
  <ShowKey theme={status.display.theme} />
{:else if mission.task === "wipe"}
  <Confirmation type="wipe" title="Wipe the mission key?" action="Wipe the key">
    Key <strong>{fingerprint}</strong> is erased from this device, and every mesh link drops at once.
    The mesh stays down until you have a key again. Other devices keep theirs.
  </Confirmation>
{:else if mission.task === "allowOpen"}
  <Confirmation type="allowOpen" title="Run the mesh with no key?" action="Run open">
    <strong>Anybody nearby can join an open mesh</strong>, see your position, read your chat and
    send you false reports. Devices that have a key will not link with yours.
  </Confirmation>
{/if}
