<!-- Where the selected entity is, how to get there, and how it moves. -->
<script lang="ts">
  import Button from "../controls/Button.svelte";
  import Readings, { type Reading } from "../controls/Readings.svelte";
  import { panel } from "../frame/panel.svelte";
  import { lostFix } from "../gps/fix";
  import type { EntityReport, Status } from "../node/api";
  import { formatPosition } from "../position/format";
  import { hasPosition, type Entity } from "../state/picture";
  import { formatBearing, formatDistance, formatShort, formatSpeed } from "../units/measures";

  interface Props {
    entity: Entity;
    details: EntityReport | null;
    status: Status;
  }

  let { entity, details, status }: Props = $props();

  const { units } = $derived(status.display);
  const origin = $derived(lostFix(status.gps) ? "your last fix" : "you");

  function measured(
    name: string,
    value: number | null | undefined,
    write: (value: number) => string,
  ): Reading {
    const known = typeof value === "number" && !Number.isNaN(value);
    return { name, value: known ? write(value) : null, testid: `details-${name.toLowerCase()}` };
  }
</script>

{#if hasPosition(entity)}
  <p class="position figures" data-testid="details-position">
    {formatPosition(entity, status.display.coordinates)}
  </p>
  <Readings
    readings={[
      measured(
        "Range",
        details?.fromOperator?.metres,
        (m) => `${formatDistance(m, units)} from ${origin}`,
      ),
      measured("Bearing", details?.fromOperator?.degrees, formatBearing),
      measured("Course", entity.course, formatBearing),
      measured("Speed", entity.speed, (speed) => formatSpeed(speed, units)),
      measured(
        "Altitude",
        details?.altitude,
        (m) => `${formatShort(m, units)} above the ellipsoid`,
      ),
      measured("Accuracy", details?.accuracy, (m) => `±${formatDistance(m, units)}`),
    ]}
  />
  {#if status.position === null}
    <Button onclick={() => panel.show("settings", "own-position")}>
      Set your position to see the range
    </Button>
  {/if}
{:else}
  <p data-testid="details-position">It has not reported a position.</p>
{/if}

<style>
  .position {
    font-size: var(--text-l);
    font-weight: 600;
  }
</style>
