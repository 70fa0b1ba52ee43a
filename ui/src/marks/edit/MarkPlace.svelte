<!-- A mark's size, and the ways to move it. -->
<script lang="ts">
  import Move from "@lucide/svelte/icons/move";
  import { onDestroy } from "svelte";
  import Button from "../../controls/Button.svelte";
  import Readings from "../../controls/Readings.svelte";
  import type { LatLon } from "../../node/api";
  import { view, type Pick } from "../../state/view.svelte";
  import { chosenUnits } from "../../units/chosen";
  import { formatBearing, formatDistance, formatShort } from "../../units/measures";
  import { isOpenEnded, kindOf, parseRadius, pointsOf, radiusAdvice } from "../form";
  import PositionEntry from "../PositionEntry.svelte";
  import { Survey } from "../survey.svelte";
  import DraftField from "./DraftField.svelte";
  import type { Editor } from "./editor.svelte";
  import { moved } from "./grips";

  const { editor }: { editor: Editor } = $props();

  const units = $derived(chosenUnits());
  const form = $derived(editor.own.mark.form);
  const centred = $derived(form.type === "marker" || form.type === "circle");

  const survey = new Survey(() => {
    const points = centred ? [] : pointsOf(form);
    return form.type === "polygon" ? [...points, ...points.slice(0, 1)] : points;
  });
  const leg = $derived(survey.legs[0]);

  const pick: Pick = {
    get prompt() {
      return centred ? "Click its new place" : "Click the new place of its first point";
    },
    done: (position) => position && editor.change({ form: moved(form, position) }),
  };
  const picking = $derived(view.pick === pick);

  function moveToTyped(position: LatLon): void {
    editor.change({ form: moved(form, position) });
    if (view.mapWorks) view.destination = { position };
  }

  function resize(text: string): void {
    const radius = parseRadius(text, units);
    if (radius && form.type === "circle") editor.change({ form: { ...form, radius } });
  }

  onDestroy(() => {
    if (view.pick === pick) view.pick = null;
  });
</script>

{#if form.type === "circle"}
  <DraftField
    label="Radius"
    value={formatShort(form.radius, units)}
    maxlength={20}
    testid="mark-radius"
    check={(text) => (parseRadius(text, units) ? null : radiusAdvice(units))}
    onsave={resize}
  />
{:else if leg}
  <Readings
    readings={[
      {
        name: form.type === "polygon" ? "Perimeter" : "Length",
        value: formatDistance(survey.metres, units),
        testid: "mark-length",
      },
      { name: "Direction", value: form.type === "rangeLine" ? formatBearing(leg.degrees) : null },
    ]}
  />
{/if}
{#if view.mapWorks}
  <p class="hint">
    {#if isOpenEnded(kindOf(form))}
      On the map, drag a point to move it or click it to remove it. A small dot adds one.
    {:else}
      Drag {form.type === "marker" ? "it" : "its handles"} on the map.
    {/if}
  </p>
  <Button
    icon={Move}
    aria-pressed={picking}
    data-testid="mark-move"
    onclick={() => (view.pick = picking ? null : pick)}
  >
    Click a new place
  </Button>
{/if}
{#if centred}
  <PositionEntry label="New position" action="Move" testid="mark-position" onenter={moveToTyped} />
{/if}
