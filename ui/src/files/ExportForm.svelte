<!-- Writes markers, shapes and tracks to a file that the operator picks. -->
<script lang="ts">
  import FileDown from "@lucide/svelte/icons/file-down";
  import Button from "../controls/Button.svelte";
  import ForeignText from "../controls/ForeignText.svelte";
  import Problem from "../controls/Problem.svelte";
  import Segmented, { type Segment } from "../controls/Segmented.svelte";
  import StatusLine from "../controls/StatusLine.svelte";
  import { counted } from "../layers/words";
  import type { ExportFormat, ExportScope } from "../node/api";
  import { exportFile } from "../node/calls";
  import { asFailure } from "../node/client";
  import { picture } from "../state/picture";
  import { view } from "../state/view.svelte";
  import { deliver } from "./saved";

  const SCOPES: Segment<ExportScope["type"]>[] = [
    { value: "own", label: "Mine" },
    { value: "all", label: "All" },
    { value: "chosen", label: "Selected" },
  ];
  const FORMATS: Segment<ExportFormat>[] = [
    { value: "package", label: "Package" },
    { value: "kml", label: "KML" },
    { value: "gpx", label: "GPX" },
    { value: "geoJson", label: "GeoJSON" },
  ];

  let type: ExportScope["type"] = $state("own");
  let format: ExportFormat = $state("package");
  let saved: string | null = $state(null);
  let problem: string | null = $state(null);
  let busy = $state(false);

  const selected = $derived(view.selected === null ? null : picture.find(view.selected)?.summary);
  const meanings = $derived({
    own: "The markers and shapes that you made.",
    all: "Every contact, track, marker and shape, hidden ones too.",
    chosen: selected ? `Only ${selected.label}.` : "Select something on the map first.",
  });

  async function onclick(): Promise<void> {
    [saved, problem, busy] = [null, null, true];
    try {
      const scope = type === "chosen" ? { type, uids: selected ? [selected.uid] : [] } : { type };
      const written = await exportFile(scope, format);
      saved = written && deliver(written[1], counted(written[0], "item"));
    } catch (error) {
      problem = asFailure(error).message;
    }
    busy = false;
  }

  /** The form is at the foot of the panel, so its answer may fall below the edge. */
  function reveal(answer: HTMLElement): void {
    if (saved ?? problem) answer.scrollIntoView({ block: "nearest" });
  }
</script>

<Segmented
  label="What to export"
  segments={SCOPES}
  value={type}
  onchange={(value) => (type = value)}
  testid="export-scope"
/>
<p class="hint"><ForeignText text={meanings[type]} wrap /></p>
<Segmented
  label="Format"
  segments={FORMATS}
  value={format}
  onchange={(value) => (format = value)}
  testid="export-format"
/>
{#if format === "package"}
  <p class="hint">An ATAK data package keeps every detail, but no trails.</p>
{/if}
<Button
  icon={FileDown}
  disabled={busy || (type === "chosen" && !selected)}
  data-testid="export-save"
  {onclick}
>
  Export…
</Button>
<div role="status" {@attach reveal}>
  {#if saved}<StatusLine tone="good" text={saved} testid="export-saved" />{/if}
  <Problem cause={problem} testid="export-problem" />
</div>

<style>
  div {
    scroll-margin: var(--space-4);
  }
</style>
