<!-- How much of the channel a radio uses, and what waits for it. -->
<script lang="ts">
  import Readings from "../controls/Readings.svelte";
  import type { RadioState } from "../node/api";
  import { formatDuration } from "../time/duration";
  import { describeUse, describeWaiting } from "./airtime";

  let { radio }: { radio: RadioState } = $props();

  const { airtime, waiting, refused, lastRefusal } = $derived(radio);
  const { limitSeconds, reserveSeconds, routinePercent, positionSeconds } = $derived(airtime);
</script>

<div>
  <Readings
    readings={[
      { name: "Airtime", value: describeUse(airtime), testid: "radio-airtime" },
      {
        name: "For alerts",
        value: limitSeconds === null ? null : `${formatDuration(reserveSeconds)} is kept back`,
      },
      { name: "Routine", value: `At most ${routinePercent}% of the time` },
      { name: "Channel", value: `${airtime.channelPercent}% busy` },
      { name: "Positions", value: `At least ${formatDuration(positionSeconds)} apart` },
      { name: "Waiting", value: describeWaiting(waiting), testid: "radio-waiting" },
      {
        name: "Not sent",
        value: lastRefusal && `${refused.toLocaleString("en")}. The latest: ${lastRefusal}.`,
        testid: "radio-refused",
      },
    ]}
  />
</div>

<style>
  div {
    padding-block: var(--space-3);
    border-block: 1px solid var(--border);
  }
</style>
