<!-- The radios' state, in the bar. -->
<script lang="ts">
  import Radio from "@lucide/svelte/icons/radio";
  import { panel } from "../frame/panel.svelte";
  import type { Status } from "../node/api";
  import { radioSummary } from "../radio/state";
  import BarItem from "./BarItem.svelte";

  let { status }: { status: Status } = $props();

  const { tone, text } = $derived(radioSummary(status));
</script>

<BarItem
  caption="Radio"
  value={text}
  warning={tone === "bad"}
  testid="bar-radio"
  onclick={() => panel.show("links", "radios")}
>
  <Radio size={18} color={tone === "good" ? "var(--ok)" : "currentColor"} />
</BarItem>
