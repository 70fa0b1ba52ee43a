<!-- The operator's own alert: whether it is getting out and, if not, why and how to fix that. -->
<script lang="ts">
  import MapPin from "@lucide/svelte/icons/map-pin";
  import Network from "@lucide/svelte/icons/network";
  import RadioTower from "@lucide/svelte/icons/radio-tower";
  import TriangleAlert from "@lucide/svelte/icons/triangle-alert";
  import Volume2 from "@lucide/svelte/icons/volume-2";
  import VolumeX from "@lucide/svelte/icons/volume-x";
  import { contactsOnMap } from "../chat/contacts";
  import Button from "../controls/Button.svelte";
  import { panel } from "../frame/panel.svelte";
  import { ageOf, lostFix } from "../gps/fix";
  import { coverageOf, SERVERS } from "../links/coverage";
  import { goActive } from "../messages/send";
  import type { EmergencyStatus, Status } from "../node/api";
  import { isNode } from "../radio/names";
  import { silenceAmong } from "../servers/channels";
  import { now } from "../time/clock";
  import { formatDuration } from "../time/duration";
  import Banner from "./Banner.svelte";
  import { chooser } from "./chooser.svelte";
  import EmergencyConfirmations from "./EmergencyConfirmations.svelte";
  import { KIND_NAMES } from "./kinds";
  import { outlookOf } from "./outlook";
  import { Siren } from "./siren.svelte";
  import { NOT_GOING_OUT } from "./tunes";

  let { emergency, status }: { emergency: EmergencyStatus; status: Status } = $props();

  const { cancelling, carriers, raised } = $derived(emergency);
  const name = $derived(KIND_NAMES[emergency.kind]);
  // A Meshtastic node cannot show an alert.
  const takUsers = $derived(contactsOnMap().filter(({ uid }) => !isNode(uid)));
  const outlook = $derived(outlookOf(emergency, status.emergencyCarriers, status.mode, takUsers));
  const lacksChannel = $derived(silenceAmong(status.upstreams) !== null);
  const remedies = $derived(lacksChannel ? SERVERS : coverageOf(status));
  const trouble = $derived(
    outlook.state === "stranded" || outlook.state === "unheard" ? outlook.state : null,
  );
  const failing = $derived(trouble !== null && !cancelling);
  const unplaced = $derived(status.position === null && !cancelling);
  const lost = $derived(cancelling ? null : lostFix(status.gps));

  let muted = $state(false);
  const siren = new Siren(NOT_GOING_OUT, () => failing && !muted);

  // Muting is for this failure. The next must be heard again.
  $effect(() => {
    void [trouble, failing];
    muted = false;
  });
</script>

<Banner
  tone={failing ? "alarm" : cancelling ? "quiet" : "steady"}
  icon={trouble ? TriangleAlert : RadioTower}
  data-testid="emergency-banner"
  data-state={cancelling ? "cancelling" : outlook.state}
  data-sounding={siren.sounding}
>
  {#snippet heading()}
    {#if cancelling}
      Your cancellation has not gone out yet
    {:else if outlook.state === "stranded"}
      Nobody is getting your {name}
    {:else if outlook.state === "sending"}
      Sending your {name}…
    {:else if outlook.state === "unheard"}
      Your {name} is going out, but no TAK device is being heard
    {:else}
      Your {name} is going out
    {/if}
  {/snippet}

  {#if cancelling}
    Whoever got your {name} still sees it.
  {:else}
    <span aria-live="off" data-testid="emergency-age">
      Raised {formatDuration((now() - raised) / 1000)} ago.
    </span>
  {/if}
  {#if outlook.state === "stranded"}
    <span data-testid="emergency-problem">It cannot go out: {outlook.why}.</span>
    {#if outlook.remedy === "goActive"}
      Going Active shares your position.
    {:else if lacksChannel}
      A server is connected, but no channel that can send is on.
    {/if}
  {:else if carriers.length > 0}
    <span data-testid="emergency-carriers">Carried by {carriers.join(", ")}.</span>
    {outlook.state === "carried" && outlook.confirmed ? "A mesh neighbour has it." : ""}
    {outlook.state === "unheard" ? "Call for help another way too." : ""}
    Switching to Listen stops it.
  {/if}
  {#if unplaced}<strong data-testid="emergency-unplaced">It has no position.</strong>{/if}
  {#if lost}
    <strong aria-live="off" data-testid="emergency-old-position">
      Your GPS fix is lost, so its position is {ageOf(lost, now())} old.
    </strong>
  {/if}

  {#snippet actions()}
    {#if outlook.state === "stranded" && outlook.remedy === "goActive"}
      <Button look="primary" icon={RadioTower} data-testid="emergency-go-active" onclick={goActive}>
        Go Active
      </Button>
    {:else if trouble}
      <Button
        look={outlook.state === "stranded" ? "primary" : "plain"}
        icon={Network}
        data-testid="emergency-open-links"
        onclick={() => panel.show(remedies.panel, remedies.section)}
      >
        Open {remedies.title}
      </Button>
    {/if}
    {#if unplaced || lost}
      <Button
        icon={MapPin}
        data-testid="emergency-set-position"
        onclick={() => panel.show("settings", "own-position")}
      >
        Set position
      </Button>
    {/if}
    {#if failing}
      <Button
        icon={muted ? Volume2 : VolumeX}
        data-testid="emergency-mute"
        onclick={() => (muted = !muted)}
      >
        {muted ? "Unmute" : "Mute"}
      </Button>
    {/if}
    {#if !cancelling}
      <Button data-testid="emergency-manage" onclick={() => (chooser.open = true)}>
        Change or cancel…
      </Button>
    {/if}
  {/snippet}
</Banner>
<!-- Outside the banner, or a screen reader would read all of that again for each new name. -->
{#if !cancelling}
  <EmergencyConfirmations
    {emergency}
    revision={status.chat.revision}
    carried={outlook.state === "carried"}
  />
{/if}
