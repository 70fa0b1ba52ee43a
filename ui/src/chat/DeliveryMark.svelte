<!-- How far one of the operator's messages has got, in a sign and in words. -->
<script lang="ts">
  import Check from "@lucide/svelte/icons/check";
  import CheckCheck from "@lucide/svelte/icons/check-check";
  import CircleAlert from "@lucide/svelte/icons/circle-alert";
  import Clock from "@lucide/svelte/icons/clock";
  import Eye from "@lucide/svelte/icons/eye";
  import type { Progress } from "../node/api";
  import { progressName, whyWaiting, type Obstacle } from "./progress";

  const ICONS = {
    queued: Clock,
    sent: Check,
    failed: CircleAlert,
    delivered: CheckCheck,
    read: Eye,
  };

  let { progress, obstacle }: { progress: Progress; obstacle: Obstacle } = $props();

  const { delivery } = $derived(progress);
  const Icon = $derived(ICONS[delivery]);
  const why = $derived(whyWaiting(progress, obstacle));
</script>

<span class={["mark", delivery]} data-testid="message-delivery" data-delivery={delivery}>
  <Icon size={13} />{progressName(progress)}
</span>
{#if why}<span class="why" data-testid="message-waiting">{why}</span>{/if}

<style>
  .mark {
    display: flex;
    align-items: center;
    gap: var(--space-1);
    margin-left: var(--space-1);
    font-weight: 500;
  }

  .queued {
    color: var(--warning);
  }

  .failed {
    color: var(--danger);
  }

  .read {
    color: var(--accent);
  }

  .why {
    width: 100%;
    text-align: right;
  }
</style>
