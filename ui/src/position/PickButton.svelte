<!-- Lets the operator click where they are, if there is a map to click. -->
<script lang="ts">
  import Crosshair from "@lucide/svelte/icons/crosshair";
  import { onDestroy } from "svelte";
  import Button from "../controls/Button.svelte";
  import type { LatLon } from "../node/api";
  import { view, type Pick } from "../state/view.svelte";

  let { onpick }: { onpick: (at: LatLon) => void } = $props();

  const pick: Pick = {
    prompt: "Click where you are",
    done: (position) => position && onpick(position),
  };
  const picking = $derived(view.pick === pick);

  onDestroy(() => {
    if (view.pick === pick) view.pick = null;
  });
</script>

{#if view.mapWorks}
  <Button
    icon={Crosshair}
    aria-pressed={picking}
    data-testid="position-pick"
    onclick={() => (view.pick = picking ? null : pick)}
  >
    Click map
  </Button>
{/if}
