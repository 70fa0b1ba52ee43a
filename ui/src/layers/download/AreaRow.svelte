<!-- One downloaded area: how far it has got, and the ways to stop, resume or delete it. -->
<script lang="ts">
  import Pause from "@lucide/svelte/icons/pause";
  import Play from "@lucide/svelte/icons/play";
  import Scan from "@lucide/svelte/icons/scan";
  import Button from "../../controls/Button.svelte";
  import type { Condition } from "../../controls/condition";
  import ConfirmButton from "../../controls/ConfirmButton.svelte";
  import ForeignText from "../../controls/ForeignText.svelte";
  import Problem from "../../controls/Problem.svelte";
  import StatusLine from "../../controls/StatusLine.svelte";
  import type { AreaStatus } from "../../node/api";
  import { change } from "../change";
  import { showExtent } from "../extent";
  import { counted, formatBytes } from "../words";

  let { status }: { status: AreaStatus } = $props();

  const { id, name, area, tiles } = $derived(status);
  const { done, bytes, running, problem } = $derived(status.progress);
  const whole = $derived(done >= tiles);

  const condition = $derived.by((): Condition => {
    const share = `${done.toLocaleString("en")} of ${counted(tiles, "tile")}`;
    if (whole) return { tone: "good", text: `Ready offline: ${counted(tiles, "tile")}` };
    return running
      ? { tone: "pending", text: `Downloading: ${share}` }
      : { tone: "bad", text: `Stopped at ${share}` };
  });
</script>

<div class="area" data-testid="area">
  <div class="heading">
    <strong><ForeignText text={name} /></strong>
    <span class="hint figures">zooms {area.minZoom}–{area.maxZoom} · {formatBytes(bytes)}</span>
  </div>
  <StatusLine {...condition} testid="area-state" />
  {#if !whole}<progress max={tiles} value={done} aria-label="Download of {name}"></progress>{/if}
  <Problem cause={problem} testid="area-problem" />
  <div class="buttons">
    {#if !whole}
      <Button
        look="quiet"
        icon={running ? Pause : Play}
        data-testid={running ? "area-cancel" : "area-resume"}
        onclick={() => change({ type: "setDownloading", area: id, running: !running })}
      >
        {running ? "Cancel" : "Resume"}
      </Button>
    {/if}
    <Button
      look="quiet"
      icon={Scan}
      title="Zoom to it"
      aria-label="Zoom to {name}"
      data-testid="area-zoom"
      onclick={() => showExtent(area.bounds)}
    />
    <ConfirmButton
      verb="Delete"
      noun="area"
      {name}
      testid="area-delete"
      onconfirm={() => change({ type: "removeArea", area: id })}
    >
      Its tiles are deleted from this device, and will need a connection again.
    </ConfirmButton>
  </div>
</div>

<style>
  .area {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: var(--space-1);
    padding: var(--space-2) var(--space-2) 0;
    border: 1px solid var(--border);
    border-radius: var(--radius);
    background: var(--surface);
  }

  .heading {
    display: grid;
    grid-template-columns: minmax(0, 1fr) auto;
    align-items: baseline;
    gap: var(--space-2);
  }

  strong {
    font-weight: 600;
  }

  .buttons {
    display: flex;
    justify-content: flex-end;
    margin-inline: calc(-1 * var(--space-2));
  }

  progress {
    width: 100%;
    height: var(--space-2);
    overflow: hidden;
    border-radius: var(--radius);
    appearance: none;
  }

  progress::-webkit-progress-bar {
    background: var(--border);
  }

  progress::-webkit-progress-value {
    background: var(--accent);
  }
</style>
