<!-- Who links to whom. The list below it says the same in words. -->
<script lang="ts">
  import type { MeshPeer, Status } from "../node/api";
  import { layOut, WIDTH } from "./layout";
  import { hopsName, teamColor } from "./peers";

  const LEGEND_HEIGHT = 16;

  let { peers, status }: { peers: MeshPeer[]; status: Status } = $props();

  const { height, bands, spots, links } = $derived(layOut(status.uid, peers));
  const legend = $derived(links.some(({ bluetooth }) => bluetooth));
  const crowded = $derived(spots.some(({ letters }) => letters === 0));

  function shorten(name: string, letters: number): string {
    const characters = [...name];
    return characters.length > letters ? `${characters.slice(0, letters - 1).join("")}…` : name;
  }
</script>

<svg
  viewBox="0 0 {WIDTH} {height + (legend ? LEGEND_HEIGHT : 0)}"
  class={{ crowded }}
  role="img"
  aria-label="Who links to whom"
  data-testid="mesh-graph"
>
  {#each bands as { hops, x } (hops)}
    <text class="caption" {x} y="16">{hopsName(hops)}</text>
  {/each}
  {#if legend}
    <path class="bluetooth" d="M10 {height + 3}h18" />
    <text class="caption legend" x="33" y={height + 7} data-testid="mesh-graph-bluetooth">
      Bluetooth
    </text>
  {/if}
  {#each links as { d, bluetooth } (d)}<path {d} class={{ bluetooth }} />{/each}
  {#each spots as { uid, x, y, letters, above } (uid)}
    {@const peer = peers.find((each) => each.uid === uid)}
    {@const name = peer?.callsign ?? "You"}
    <g transform="translate({x} {y})" style:--team={teamColor(status, peer ?? status.identity)}>
      <title>{name}</title>
      {#if !peer}<circle class="ring" r="10" />{/if}
      <circle class={{ listening: peer?.listening }} r={letters > 0 ? 6 : 4} />
      {#if letters > 0}<text y={above ? -11 : peer ? 20 : 24}>{shorten(name, letters)}</text>{/if}
    </g>
  {/each}
</svg>

<style>
  svg {
    width: 100%;
    border: 1px solid var(--border);
    border-radius: var(--radius);
    background: var(--surface-sunken);
  }

  g {
    filter: var(--foreign-colors);
  }

  path {
    fill: none;
    stroke: var(--border-strong);
    stroke-width: 1.5;
  }

  .bluetooth {
    stroke: var(--accent);
    stroke-dasharray: 4 3;
  }

  .crowded path {
    stroke-width: 0.5;
  }

  circle {
    fill: var(--team, var(--text-muted));
    stroke: var(--border-strong);
  }

  .listening,
  .ring {
    fill: var(--surface-sunken);
    stroke: var(--text);
    stroke-width: 1.5;
  }

  .listening {
    stroke-dasharray: 2.5 2;
  }

  text {
    fill: var(--text);
    stroke: var(--surface-sunken);
    stroke-width: 4;
    stroke-linejoin: round;
    paint-order: stroke;
    font-size: var(--text-xs);
    font-weight: 600;
    text-anchor: middle;
  }

  .caption {
    fill: var(--text-muted);
    font-weight: var(--weight);
  }

  .legend {
    text-anchor: start;
  }
</style>
