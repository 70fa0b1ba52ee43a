<!-- Alerts on the map: a marker for each in sight, and an arrow toward each that is not. -->
<script lang="ts">
  import type { Chart } from "../chart";
  import { watchCamera } from "../controls/watch";
  import { Viewport, type Point } from "../viewport";
  import AlertArrow from "./AlertArrow.svelte";
  import AlertMarker from "./AlertMarker.svelte";
  import type { Beacon } from "./beacons";
  import { coverOf } from "./cover";
  import { covers, placeArrow, type Box } from "./edge";

  /** More would hide the map. The banners still list every alert. */
  const MAX_MARKERS = 24;
  const MAX_ARROWS = 6;
  /** Banners and prompts come, go and grow without telling the map. */
  const COVER_CHECK_MS = 400;

  /** CSS pixels round a marker within which another's callsign would lie on its own. */
  const CROWDED = { width: 240, height: 40 };

  const { chart, beacons }: { chart: Chart; beacons: Beacon[] } = $props();

  const camera = $derived(watchCamera(chart.map));
  const viewport = $derived(Viewport.of(camera()));

  let cover: Box[] = $state.raw([]);
  $effect(() => {
    const check = (): Box[] => (cover = coverOf(chart.map.getContainer()));
    check();
    const timer = setInterval(check, COVER_CHECK_MS);
    return () => clearInterval(timer);
  });

  const map = $derived({ ...viewport.middle, width: viewport.width, height: viewport.height });
  const placed = $derived(
    beacons.map((beacon) => ({ beacon, at: viewport.pointOf(beacon.position) })),
  );
  const markers = $derived(placed.filter(({ at }) => covers(map, at)).slice(0, MAX_MARKERS));

  const arrows = $derived.by(() => {
    const taken = [...cover];
    return placed
      .filter(({ at }) => !covers(map, at) || cover.some((box) => covers(box, at)))
      .slice(0, MAX_ARROWS)
      .map(({ beacon, at }) => {
        const box = placeArrow(at, map, taken);
        taken.push(box);
        return { beacon, box, target: at };
      });
  });

  function neighboursBefore(index: number, at: Point): number {
    const around = { ...at, ...CROWDED };
    return markers.slice(0, index).filter((other) => covers(around, other.at)).length;
  }
</script>

{#each markers as { beacon, at }, index (beacon.key)}
  <AlertMarker {beacon} {at} tier={neighboursBefore(index, at)} />
{/each}
{#each arrows as { beacon, box, target } (beacon.key)}
  <AlertArrow
    {beacon}
    {box}
    {target}
    onclick={() => chart.camera.goTo({ position: beacon.position })}
  />
{/each}
