<!-- How something is doing, in words, beside an icon whose shape says the same. -->
<script lang="ts">
  import CircleCheck from "@lucide/svelte/icons/circle-check";
  import CircleMinus from "@lucide/svelte/icons/circle-minus";
  import Hourglass from "@lucide/svelte/icons/hourglass";
  import TriangleAlert from "@lucide/svelte/icons/triangle-alert";
  import type { Condition } from "./condition";
  import ForeignText from "./ForeignText.svelte";

  const LOOKS = {
    good: { icon: CircleCheck, color: "var(--ok)" },
    pending: { icon: Hourglass, color: "var(--text-muted)" },
    bad: { icon: TriangleAlert, color: "var(--warning)" },
    idle: { icon: CircleMinus, color: "var(--text-muted)" },
  };

  let { tone, text, testid }: Condition & { testid: string } = $props();

  const look = $derived(LOOKS[tone]);
</script>

<div class="figures" data-testid={testid} data-tone={tone}>
  <look.icon size={16} color={look.color} />
  <ForeignText {text} wrap />
</div>

<style>
  div {
    display: flex;
    gap: var(--space-2);
  }

  div > :global(svg) {
    height: 1.45em;
  }
</style>
