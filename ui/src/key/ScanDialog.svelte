<!-- The camera's view, until it sees a mission key. -->
<script lang="ts">
  import { scan } from "../camera/camera";
  import Viewfinder from "../camera/Viewfinder.svelte";
  import Button from "../controls/Button.svelte";
  import Dialog from "../controls/Dialog.svelte";
  import Problem from "../controls/Problem.svelte";
  import type { KeyStatus } from "../node/api";
  import { offerKey } from "../node/calls";
  import { mission } from "./mission.svelte";

  async function onlive(video: HTMLVideoElement, signal: AbortSignal): Promise<void> {
    const read = async (frame: Blob): Promise<KeyStatus> => offerKey(await frame.arrayBuffer());
    const status = await scan(video, signal, read, (cause) => (mission.problem = cause));
    await (signal.aborted ? mission.abandon(status) : mission.consider(status));
  }
</script>

<Dialog title="Scan the mission key" testid="key-scanner" onclose={() => mission.begin(null)}>
  <Viewfinder testid="key" {onlive} />
  <Problem cause={mission.problem} testid="key-task-problem" />
  {#snippet actions()}
    <Button onclick={() => mission.begin("paste")}>Paste or choose a file</Button>
  {/snippet}
</Dialog>
