<!-- The camera's view, until it sees a server's QR code. -->
<script lang="ts">
  import { scan } from "../../camera/camera";
  import Viewfinder from "../../camera/Viewfinder.svelte";
  import type { Task } from "./task.svelte";

  /** A frame takes this long only when the node has found a code, and is calling its server. */
  const SLOW_MS = 2000;

  let { task }: { task: Task } = $props();

  let slow = $state(false);

  async function onlive(video: HTMLVideoElement, signal: AbortSignal): Promise<void> {
    const current = task;
    async function read(frame: Blob): Promise<true> {
      const timer = setTimeout(() => (slow = true), SLOW_MS);
      try {
        return await current.scan(frame, signal);
      } finally {
        clearTimeout(timer);
        slow = false;
      }
    }
    await scan(video, signal, read, (cause) => (current.problem = cause));
  }
</script>

<Viewfinder progress={slow ? "Checking the code…" : null} testid="server" {onlive} />
