<!-- The button that wipes this laptop, and its question. -->
<script lang="ts">
  import Eraser from "@lucide/svelte/icons/eraser";
  import { giveWayToAlarms } from "../alerts/alarm.svelte";
  import Button from "../controls/Button.svelte";
  import { HOST_LAPTOP } from "../node/platform";
  import WipeDialog from "./WipeDialog.svelte";

  let { alerting }: { alerting: boolean } = $props();

  let asking = $state(false);
  giveWayToAlarms(onclose);

  function onclose(): void {
    asking = false;
  }
</script>

<Button look="danger" icon={Eraser} data-testid="wipe-open" onclick={() => (asking = true)}>
  Wipe {HOST_LAPTOP}…
</Button>
{#if asking}<WipeDialog {alerting} {onclose} />{/if}
