<!-- The camera's view, until it sees a mission key. -->
<script lang="ts">
  import CameraOff from "@lucide/svelte/icons/camera-off";
  import Button from "../controls/Button.svelte";
  import Dialog from "../controls/Dialog.svelte";
  import EmptyState from "../controls/EmptyState.svelte";
  import { openCamera, scan, whyNoCamera } from "./camera";
  import { mission } from "./mission.svelte";
  import TaskProblem from "./TaskProblem.svelte";

  let live = $state(false);
  let obstacle: string | null = $state(null);

  async function watch(video: HTMLVideoElement, signal: AbortSignal): Promise<void> {
    try {
      await openCamera(
        video,
        signal,
        () => (obstacle = "The camera has stopped. Plug it in again."),
      );
    } catch (error) {
      obstacle = whyNoCamera(error);
      return;
    }
    live = true;
    const status = await scan(video, signal, (cause) => (mission.problem = cause));
    await (signal.aborted ? mission.abandon(status) : mission.consider(status));
  }

  function film(video: HTMLVideoElement): () => void {
    const filming = new AbortController();
    live = false;
    void watch(video, filming.signal);
    return () => filming.abort();
  }
</script>

<Dialog title="Scan the mission key" testid="key-scanner" onclose={() => mission.begin(null)}>
  {#if obstacle}
    <div role="alert">
      <EmptyState icon={CameraOff} title="Cannot scan" advice={obstacle} testid="key-no-camera">
        <Button data-testid="key-camera-retry" onclick={() => (obstacle = null)}>Try again</Button>
      </EmptyState>
    </div>
  {:else}
    <video muted playsinline aria-label="Camera" data-testid="key-camera" {@attach film}></video>
    <p role="status" data-testid="key-scanning">
      {live ? "Hold the QR code up, with all four corners in view." : "Starting the camera…"}
    </p>
    <TaskProblem />
  {/if}
  {#snippet actions()}
    <Button onclick={() => mission.begin("paste")}>Paste or choose a file</Button>
  {/snippet}
</Dialog>

<style>
  video {
    width: 100%;
    aspect-ratio: 4 / 3;
    max-height: 50vh;
    border-radius: var(--radius);
    background: var(--surface-sunken);
    filter: var(--foreign-colors);
    /* Aiming is easier in a mirror. */
    transform: scaleX(-1);
  }
</style>
