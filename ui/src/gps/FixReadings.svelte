<!-- How the receiver is doing, and how good its fix is. -->
<script lang="ts">
  import Caution from "../controls/Caution.svelte";
  import Problem from "../controls/Problem.svelte";
  import Readings from "../controls/Readings.svelte";
  import StatusLine from "../controls/StatusLine.svelte";
  import type { GpsStatus, Units } from "../node/api";
  import { now } from "../time/clock";
  import { formatAge } from "../time/duration";
  import { formatBearing, formatShort, formatSpeed } from "../units/measures";
  import { receiverCondition } from "./fix";

  let { gps, units }: { gps: GpsStatus; units: Units } = $props();

  const { fix, problem } = $derived(gps);

  function written(value: number | null, write: (value: number) => string): string | null {
    return value === null ? null : write(value);
  }
</script>

<StatusLine {...receiverCondition(gps, now())} testid="gps-status" />
<Problem cause={problem} testid="gps-problem" />
{#if fix?.lost}
  <Caution testid="gps-lost">
    This is only where you last were, and it is reported as lost. {problem === null
      ? "Find a clear view of the sky, or set"
      : "Meanwhile you can set"} your position by hand.
  </Caution>
{:else if fix}
  <Readings
    readings={[
      { name: "Satellites", value: written(fix.satellites, String), testid: "gps-satellites" },
      {
        name: "Accuracy",
        value: written(fix.accuracy, (metres) => `±${formatShort(metres, units)}`),
        testid: "gps-accuracy",
      },
      {
        name: "Altitude",
        value: written(fix.height, (metres) => `${formatShort(metres, units)} above the ellipsoid`),
        testid: "gps-altitude",
      },
      {
        name: "Speed",
        value: written(fix.speed, (speed) => formatSpeed(speed, units)),
        testid: "gps-speed",
      },
      { name: "Course", value: written(fix.course, formatBearing) },
      { name: "Last fix", value: formatAge((now() - fix.time) / 1000), testid: "gps-age" },
    ]}
  />
{/if}
