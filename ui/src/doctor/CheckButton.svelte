<!-- Begins a check of this laptop. -->
<script lang="ts">
  import Stethoscope from "@lucide/svelte/icons/stethoscope";
  import Button from "../controls/Button.svelte";
  import { HOST_LAPTOP } from "../node/platform";
  import { checkup } from "./checkup.svelte";
</script>

<Button icon={Stethoscope} data-testid="doctor-open" onclick={() => checkup.begin()}>
  Check {HOST_LAPTOP}
</Button>
