<!-- A shape in the making, drawn over the map so that the map need not repaint. -->
<script lang="ts">
  import type { Point } from "../map/viewport";
  import type { Kind } from "./form";

  /** `fixed` is how many of the points get a dot. */
  const { kind, points, fixed = 0 }: { kind: Kind; points: Point[]; fixed?: number } = $props();

  const path = $derived.by(() => {
    const [centre, rim] = points;
    if (!centre || !rim) return "";
    const line = `M${points.map(({ x, y }) => `${x} ${y}`).join("L")}`;
    if (kind !== "circle") return kind === "polygon" ? `${line}Z` : line;
    const r = Math.hypot(rim.x - centre.x, rim.y - centre.y);
    const half = (across: number): string => `a${r} ${r} 0 0 0 ${across} 0`;
    return `${line}M${centre.x - r} ${centre.y}${half(2 * r)}${half(-2 * r)}`;
  });
</script>

<svg aria-hidden="true" data-testid="mark-outline">
  <path class="casing" d={path} />
  <path class={["line", { area: kind === "polygon" || kind === "circle" }]} d={path} />
  {#each points.slice(0, fixed) as { x, y }, index (index)}
    <circle cx={x} cy={y} r="5" />
  {/each}
</svg>

<style>
  svg {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
    fill: none;
    stroke-linejoin: round;
    pointer-events: none;
  }

  .casing {
    stroke: var(--surface);
    stroke-width: 5;
  }

  .line,
  circle {
    stroke: var(--accent);
    stroke-width: 2.5;
  }

  .area {
    fill: var(--accent);
    fill-opacity: 0.12;
  }

  circle {
    fill: var(--surface);
  }
</style>
