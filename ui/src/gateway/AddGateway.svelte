<!-- The button that adds a remote gateway, and its dialog. -->
<script lang="ts">
  import Globe from "@lucide/svelte/icons/globe";
  import { giveWayToAlarms } from "../alerts/alarm.svelte";
  import Button from "../controls/Button.svelte";
  import RemoteDialog from "./RemoteDialog.svelte";

  let open = $state(false);
  giveWayToAlarms(onclose);

  function onclose(): void {
    open = false;
  }
</script>

<Button icon={Globe} data-testid="remote-add" onclick={() => (open = true)}>
  Add a remote gateway
</Button>
{#if open}<RemoteDialog {onclose} />{/if}
