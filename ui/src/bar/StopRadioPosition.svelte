<!-- In Listen, says that a radio still shares its position, and stops that. -->
<script lang="ts">
  import TriangleAlert from "@lucide/svelte/icons/triangle-alert";
  import type { RadioStatus } from "../node/api";
  import { changing, reconfigure } from "../radio/change";
  import BarItem from "./BarItem.svelte";

  let { radios }: { radios: RadioStatus[] } = $props();
</script>

<BarItem
  caption="Radio shares position"
  value={radios.some(({ connect }) => changing.has(connect)) ? "Stopping…" : "Stop it"}
  warning
  loud
  testid="mode-radio-position"
  onclick={() => radios.forEach((entry) => void reconfigure(entry, "stopPosition"))}
>
  <TriangleAlert size={18} />
</BarItem>
