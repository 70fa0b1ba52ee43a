<!-- One thing that the text may mean, with how far it is from the operator. -->
<script lang="ts">
  import Building from "@lucide/svelte/icons/building-2";
  import Crosshair from "@lucide/svelte/icons/crosshair";
  import MapPin from "@lucide/svelte/icons/map-pin";
  import { LngLat } from "maplibre-gl";
  import ForeignText from "../controls/ForeignText.svelte";
  import type { Status } from "../node/api";
  import { formatRoughly } from "../units/measures";
  import type { Target } from "./answer";

  const ICONS = { coordinates: Crosshair, named: MapPin, place: Building };

  interface Props {
    id: string;
    target: Target;
    current: boolean;
    status: Status;
    onclick: () => void;
  }

  let { id, target, current, status, onclick }: Props = $props();

  const Icon = $derived(ICONS[target.kind]);
  const metres = $derived(
    status.position &&
      target.position &&
      LngLat.convert(status.position).distanceTo(LngLat.convert(target.position)),
  );
</script>

<!-- svelte-ignore a11y_click_events_have_key_events (the combobox has the keys) -->
<li
  {id}
  role="option"
  aria-selected={current}
  data-testid="goto-target"
  data-kind={target.kind}
  {onclick}
  {@attach (row) => (current ? row.scrollIntoView({ block: "nearest" }) : undefined)}
>
  <Icon size={16} color="var(--text-muted)" />
  <div>
    <strong class="figures"><ForeignText text={target.name} /></strong>
    <span class="hint"><ForeignText text={target.note} /></span>
  </div>
  {#if metres}
    <span class="hint figures range" title="From you">
      {formatRoughly(metres, status.display.units)}
    </span>
  {/if}
</li>

<style>
  li {
    display: flex;
    align-items: center;
    gap: var(--space-2);
    min-height: var(--target);
    padding: var(--space-1) var(--space-3);
    border-radius: var(--radius);
    line-height: 1.3;
    cursor: pointer;
  }

  li:hover {
    background: var(--surface-hover);
  }

  li[aria-selected="true"] {
    background: var(--accent-surface);
    box-shadow: inset 0 0 0 1px var(--accent);
  }

  div {
    flex: 1;
    min-width: 0;
  }

  strong {
    font-weight: 600;
  }

  .range {
    white-space: nowrap;
  }
</style>
