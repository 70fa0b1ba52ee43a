<!-- The camera's view, or why there is none. The camera is on for as long as this is shown. -->
<script lang="ts">
  import CameraOff from "@lucide/svelte/icons/camera-off";
  import Button from "../controls/Button.svelte";
  import EmptyState from "../controls/EmptyState.svelte";
  import { node } from "../state/node.svelte";
  import { openCamera, whyNoCamera } from "./camera";
  import RedView from "./RedView.svelte";

  interface Props {
    /** Shown in place of the advice on aiming. */
    progress?: string | null;
    testid: string;
    /** The signal comes when the camera goes off. */
    onlive: (video: HTMLVideoElement, signal: AbortSignal) => Promise<void>;
  }

  let { progress = null, testid, onlive }: Props = $props();

  /** The video, once it plays. */
  let live: HTMLVideoElement | null = $state(null);
  let obstacle: string | null = $state(null);
  const night = $derived(node.status?.display.theme === "night");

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
    live = video;
    await onlive(video, signal);
  }

  function film(video: HTMLVideoElement): () => void {
    const filming = new AbortController();
    live = null;
    void watch(video, filming.signal);
    return () => filming.abort();
  }
</script>

{#if obstacle}
  <div role="alert">
    <EmptyState icon={CameraOff} title="Cannot scan" advice={obstacle} testid="{testid}-no-camera">
      <Button data-testid="{testid}-camera-retry" onclick={() => (obstacle = null)}>
        Try again
      </Button>
    </EmptyState>
  </div>
{:else}
  <div class="view">
    <video
      class={{ night }}
      muted
      playsinline
      aria-label="Camera"
      data-testid="{testid}-camera"
      {@attach film}
    ></video>
    {#if night && live}<RedView video={live} />{/if}
  </div>
  <p role="status" data-testid="{testid}-scanning">
    {progress ??
      (live ? "Hold the QR code up, with all four corners in view." : "Starting the camera…")}
  </p>
{/if}

<style>
  .view {
    position: relative;
    overflow: hidden;
    border-radius: var(--radius);
    background: var(--surface-sunken);
    /* Aiming is easier in a mirror. */
    transform: scaleX(-1);
  }

  video {
    display: block;
    width: 100%;
    aspect-ratio: 4 / 3;
    max-height: 50vh;
  }

  .night {
    opacity: 0;
  }
</style>
