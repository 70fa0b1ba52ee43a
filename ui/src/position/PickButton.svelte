<!-- Lets the operator click a position, if there is a map to click. -->
<script lang="ts">
  import Crosshair from "@lucide/svelte/icons/crosshair";
  import { onDestroy } from "svelte";
  import Button from "../controls/Button.svelte";
  import type { LatLon } from "../node/api";
  import { view, type Pick } from "../state/view.svelte";

  interface Props {
    prompt?: string;
    onpick: (at: LatLon) => void;
  }

  let { prompt = "Click where you are", onpick }: Props = $props();

  const pick: Pick = {
    get prompt() {
      return prompt;
    },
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
