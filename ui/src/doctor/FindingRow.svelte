<!-- One thing that a check found, and its remedy. -->
<script lang="ts">
  import CircleCheck from "@lucide/svelte/icons/circle-check";
  import CircleMinus from "@lucide/svelte/icons/circle-minus";
  import OctagonX from "@lucide/svelte/icons/octagon-x";
  import TriangleAlert from "@lucide/svelte/icons/triangle-alert";
  import ForeignText from "../controls/ForeignText.svelte";
  import type { Finding } from "../node/api";

  const TOPICS: Record<Finding["topic"], string> = {
    settings: "Settings",
    storage: "Storage",
    interfaces: "Network",
    multicast: "Multicast",
    ports: "Ports",
    bluetooth: "Bluetooth",
    keychain: "Keychain",
    clock: "Clock",
    certificates: "Certificates",
  };

  const VERDICTS = {
    good: { word: "Good", icon: CircleCheck },
    off: { word: "Not in use", icon: CircleMinus },
    warning: { word: "Warning", icon: TriangleAlert },
    bad: { word: "Error", icon: OctagonX },
  };

  let { finding }: { finding: Finding } = $props();

  const { topic, verdict, detail, remedy } = $derived(finding);
  const look = $derived(VERDICTS[verdict]);
</script>

<li class={verdict} data-testid="doctor-finding" data-topic={topic} data-verdict={verdict}>
  <look.icon size={16} role="img" aria-label={look.word} />
  <strong>{TOPICS[topic]}</strong>
  <div>
    <ForeignText text={detail} wrap />
    {#if remedy}
      <div class="remedy" data-testid="doctor-remedy"><ForeignText text={remedy} wrap /></div>
    {/if}
  </div>
</li>

<style>
  li {
    display: grid;
    grid-template-columns: auto 6.5em minmax(0, 1fr);
    gap: var(--space-2);
    padding: var(--space-2) var(--space-3);
    border-radius: var(--radius);
  }

  li > :global(svg) {
    height: 1.45em;
    color: var(--tone);
  }

  .good {
    --tone: var(--ok);
  }

  .off {
    color: var(--text-muted);
  }

  .warning {
    --tone: var(--warning);
    background: var(--warning-surface);
  }

  .bad {
    --tone: var(--danger);
    background: var(--danger-surface);
  }

  strong,
  :is(.warning, .bad) .remedy {
    font-weight: 600;
  }
</style>
