<!-- Says that the browser blocks the alarm, which it does until the page has been used. -->
<script lang="ts">
  import VolumeX from "@lucide/svelte/icons/volume-x";
  import { GESTURES } from "../alerts/siren.svelte";
  import Message from "../messages/Message.svelte";

  /** Sound that is allowed also takes a moment to start. */
  const START_MS = 1000;

  let blocked = $state(false);

  $effect(() => {
    if (typeof AudioContext === "undefined") return;
    const probe = new AudioContext();
    const timer = setTimeout(() => (blocked = true), START_MS);
    const resume = (): void => void probe.resume().then(stop, () => {});
    for (const gesture of GESTURES) addEventListener(gesture, resume, true);
    resume();

    function stop(): void {
      blocked = false;
      clearTimeout(timer);
      for (const gesture of GESTURES) removeEventListener(gesture, resume, true);
      probe.close().catch(() => {});
    }
    return stop;
  });
</script>

{#if blocked}
  <Message
    kind="notice"
    icon={VolumeX}
    title="Alerts make no sound yet"
    text="The browser blocks sound until you click this page. Click anywhere to allow it."
    testid="sound-blocked"
    ondismiss={() => (blocked = false)}
  />
{/if}
