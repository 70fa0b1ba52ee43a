<!-- Points toward an alert that is out of sight, and goes there when clicked. -->
<script lang="ts">
  import CircleQuestionMark from "@lucide/svelte/icons/circle-question-mark";
  import ForeignText from "../../controls/ForeignText.svelte";
  import { chosenUnits } from "../../units/chosen";
  import { formatDistance } from "../../units/measures";
  import type { Point } from "../viewport";
  import type { Beacon } from "./beacons";
  import type { Box } from "./edge";

  interface Props {
    beacon: Beacon;
    box: Box;
    target: Point;
    onclick: () => void;
  }

  const { beacon, box, target, onclick }: Props = $props();
</script>

<button
  type="button"
  class={{ steady: beacon.steady, east: target.x > box.x + box.width / 2 }}
  style:left="{box.x}px"
  style:top="{box.y}px"
  style:width="{box.width}px"
  style:height="{box.height}px"
  title="Go to this alert"
  data-testid="alert-arrow"
  {onclick}
>
  <svg
    viewBox="-14 -14 28 28"
    width="28"
    height="28"
    style:rotate="{Math.atan2(target.y - box.y, target.x - box.x)}rad"
    aria-hidden="true"
  >
    <path d="M13 0 L0 10 V3.5 H-12 V-3.5 H0 V-10 Z" />
  </svg>
  <span class="words">
    <strong>
      <ForeignText text={beacon.callsign} />
      {#if beacon.unverified}<CircleQuestionMark
          size={14}
          role="img"
          aria-label="Unverified"
        />{/if}
    </strong>
    <span class="range figures">
      Alert{beacon.metres === null ? "" : ` · ${formatDistance(beacon.metres, chosenUnits())}`}
    </span>
  </span>
</button>

<style>
  button {
    position: absolute;
    display: flex;
    align-items: center;
    gap: var(--space-2);
    padding: 0 var(--space-2);
    border: 2px solid var(--danger);
    border-radius: var(--radius-large);
    background: var(--danger);
    box-shadow: var(--shadow);
    color: var(--surface);
    line-height: 1.25;
    text-align: left;
    translate: -50% -50%;
  }

  .east {
    flex-direction: row-reverse;
  }

  .steady {
    background: var(--surface);
    color: var(--danger);
  }

  svg {
    fill: currentColor;
  }

  .words {
    flex: 1;
    min-width: 0;
  }

  strong {
    display: flex;
    align-items: center;
    gap: var(--space-1);
  }

  .range {
    font-size: var(--text-s);
    font-weight: 600;
    white-space: nowrap;
  }
</style>
