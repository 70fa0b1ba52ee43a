<!-- Where an alert is. No other thing on the map is a triangle, so it needs no colour to be known. -->
<script lang="ts">
  import CircleQuestionMark from "@lucide/svelte/icons/circle-question-mark";
  import ForeignText from "../../controls/ForeignText.svelte";
  import type { Point } from "../viewport";
  import type { Beacon } from "./beacons";

  /** `tier` is how many rows its callsign is lifted, to clear those of its neighbours. */
  const { beacon, at, tier }: { beacon: Beacon; at: Point; tier: number } = $props();
</script>

<div
  class={["marker", { steady: beacon.steady }]}
  style:translate="{Math.round(at.x)}px {Math.round(at.y)}px"
  data-testid="alert-marker"
  data-steady={beacon.steady}
>
  <span class="ring"></span>
  <svg viewBox="-22 -22 44 44" width="44" height="44" role="img" aria-label="Alert">
    <path class="sign" d="M0 -20 L19 13 H-19 Z" />
    <path class="bang" d="M0 -8 V1 M0 7.5 v0.01" />
  </svg>
  <strong style:--tier={tier}>
    <ForeignText text={beacon.callsign} />
    {#if beacon.unverified}<CircleQuestionMark size={14} role="img" aria-label="Unverified" />{/if}
  </strong>
</div>

<style>
  /* Clicks pass through, to the contact who raised it. */
  .marker {
    --body: var(--danger);
    --ink: var(--surface);
    position: absolute;
    top: 0;
    left: 0;
    pointer-events: none;
  }

  .steady {
    --body: var(--surface);
    --ink: var(--danger);
  }

  .marker > * {
    position: absolute;
    translate: -50% -50%;
  }

  .ring {
    width: 60px;
    height: 60px;
    border: 3px solid var(--danger);
    border-radius: 50%;
  }

  .steady .ring {
    border-width: 2px;
  }

  svg {
    stroke: var(--ink);
    stroke-linecap: round;
    stroke-linejoin: round;
  }

  .sign {
    fill: var(--body);
    stroke-width: 2.5;
  }

  .bang {
    stroke-width: 4;
  }

  strong {
    top: calc(-46px - var(--tier) * var(--space-5));
    display: flex;
    align-items: center;
    gap: var(--space-1);
    width: max-content;
    max-width: 14em;
    padding: 0 var(--space-2);
    border: 1px solid var(--ink);
    border-radius: var(--radius);
    background: var(--body);
    color: var(--ink);
  }

  @media (prefers-reduced-motion: no-preference) {
    .marker:not(.steady) .ring {
      animation: pulse 1.4s ease-out infinite;
    }
  }

  @keyframes pulse {
    from {
      transform: scale(0.6);
    }
    50% {
      opacity: 0.9;
    }
    to {
      transform: scale(1.8);
      opacity: 0;
    }
  }
</style>
