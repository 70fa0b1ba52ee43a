<!-- What the tool in hand wants next, what it measures so far, and the ways to end it. -->
<script lang="ts">
  import Undo from "@lucide/svelte/icons/undo-2";
  import Button from "../../controls/Button.svelte";
  import type { Chart } from "../../map/chart";
  import Prompt from "../../map/controls/Prompt.svelte";
  import type { LatLon } from "../../node/api";
  import { chosenUnits } from "../../units/chosen";
  import { formatBearing, formatDistance } from "../../units/measures";
  import { formOf, isOpenEnded, type Kind } from "../form";
  import { isUndo } from "../keys";
  import { Survey } from "../survey.svelte";
  import { promptFor } from "./prompts";
  import { sketch } from "./sketch.svelte";

  interface Props {
    chart: Chart;
    tool: Kind;
    /** Those given, and the one that is being aimed. */
    points: LatLon[];
    onaccept: () => void;
  }

  const { chart, tool, points, onaccept }: Props = $props();

  const measuring = $derived(tool === "rangeLine");
  const finishes = $derived(measuring || isOpenEnded(tool));
  const survey = new Survey(() => points);

  const reading = $derived.by(() => {
    const form = formOf(tool, points);
    const [leg] = survey.legs;
    if (form?.type === "circle") return `Radius ${formatDistance(form.radius, chosenUnits())}`;
    if (!form || !leg || tool === "polygon") return null;
    const length = formatDistance(survey.metres, chosenUnits());
    return measuring ? `${length} · ${formatBearing(leg.degrees)}` : length;
  });

  function onkeydown(event: KeyboardEvent): void {
    const onMap = event.target === chart.map.getCanvas();
    if (!isUndo(event) && !(onMap && event.key === "Backspace")) return;
    event.preventDefault();
    sketch.undo();
  }
</script>

<svelte:window {onkeydown} />

<Prompt
  {chart}
  text={promptFor(tool, sketch.points.length)}
  {reading}
  testid="sketch"
  {onaccept}
  oncancel={() => sketch.use(null)}
>
  {#if finishes || tool === "circle"}
    <Button
      icon={Undo}
      title="Undo the last point"
      aria-label="Undo the last point"
      disabled={sketch.points.length === 0}
      data-testid="sketch-undo"
      onclick={() => sketch.undo()}
    />
  {/if}
  {#if finishes}
    <Button
      look="primary"
      disabled={!sketch.form}
      data-testid="sketch-finish"
      onclick={() => sketch.finish()}
    >
      {measuring ? "Keep" : "Finish"}
    </Button>
  {/if}
  <Button data-testid="sketch-cancel" onclick={() => sketch.use(null)}>
    {measuring && sketch.form ? "Discard" : "Cancel"}
  </Button>
</Prompt>
