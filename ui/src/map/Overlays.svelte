<!-- Ties a running chart to the layers, the filters and the grid. -->
<script lang="ts">
  import { untrack } from "svelte";
  import AreaOutline from "../layers/download/AreaOutline.svelte";
  import { plan } from "../layers/download/plan.svelte";
  import { ruleOf, type Hidden } from "../layers/rule";
  import { showing } from "../layers/showing.svelte";
  import { node } from "../state/node.svelte";
  import { view } from "../state/view.svelte";
  import type { Chart } from "./chart";
  import { lookOf } from "./look";

  /** How often a map whose server fails is asked for again. */
  const RETRY_MS = 20_000;

  const { chart }: { chart: Chart } = $props();

  // As text, so that the picture is sifted again only when the rule really differs.
  const hidden = $derived.by(() => {
    const { layers = [], alerts = [] } = node.status ?? {};
    const senders = alerts.map(({ sender }) => sender);
    return JSON.stringify({
      layers: layers.filter(({ visible }) => !visible).map(({ id }) => id),
      filters: showing.filters,
      spared: showing.filters.length > 0 ? [view.selected, ...senders] : [],
    } satisfies Hidden);
  });

  $effect(() => {
    const rule = ruleOf(JSON.parse(hidden) as Hidden);
    untrack(() => chart.setRule(rule));
  });

  $effect(() => {
    const layers = node.status?.layers.map((layer) => showing.previewed(layer)) ?? [];
    chart.tiles.show(layers, lookOf(node.status?.display).palette);
  });

  $effect(() => chart.grid.show(showing.grid));

  $effect(() => {
    const timer = setInterval(() => chart.tiles.retry(), RETRY_MS);
    return () => clearInterval(timer);
  });
</script>

{#if plan.layer !== null}<AreaOutline map={chart.map} />{/if}
