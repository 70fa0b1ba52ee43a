<!-- The operator's position and where it is from, in the bar. A lost fix takes its place. -->
<script lang="ts">
  import MapPin from "@lucide/svelte/icons/map-pin";
  import MapPinOff from "@lucide/svelte/icons/map-pin-off";
  import Satellite from "@lucide/svelte/icons/satellite";
  import TriangleAlert from "@lucide/svelte/icons/triangle-alert";
  import { panel } from "../frame/panel.svelte";
  import { ageOf, QUALITY_NAMES } from "../gps/fix";
  import type { Status } from "../node/api";
  import { formatPosition } from "../position/format";
  import { now } from "../time/clock";
  import BarItem from "./BarItem.svelte";

  let { status }: { status: Status } = $props();

  const { position } = $derived(status);
  const { receiver, fix, problem } = $derived(status.gps);
  const place = $derived(position && formatPosition(position, status.display.coordinates));

  const [caption, value] = $derived.by((): [string, string] => {
    if (fix?.lost) return ["GPS FIX LOST", `${ageOf(fix, now())} old`];
    if (fix) return [`GPS · ${QUALITY_NAMES[fix.quality]}`, place ?? ""];
    if (!receiver) return place ? ["Position by hand", place] : ["Your position", "Not set"];
    if (place) return ["No GPS fix · by hand", place];
    return ["GPS", problem === null ? "Searching" : "No fix"];
  });
</script>

<BarItem
  {caption}
  {value}
  warning={fix?.lost || problem !== null}
  loud={fix?.lost}
  shrinks={fix?.lost || !place ? undefined : "first"}
  minor
  testid="bar-position"
  onclick={() => panel.show("settings", "own-position")}
>
  {#if fix?.lost || problem !== null}
    <TriangleAlert size={18} />
  {:else if fix}
    <Satellite size={18} color="var(--ok)" />
  {:else if position}
    <MapPin size={18} />
  {:else}
    <MapPinOff size={18} />
  {/if}
</BarItem>
