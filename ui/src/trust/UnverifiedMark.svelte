<!-- Marks what anybody could have sent. It is quiet, because on a LAN everything has it. -->
<script lang="ts">
  import CircleQuestionMark from "@lucide/svelte/icons/circle-question-mark";
  import { UNVERIFIED_MEANS } from "./words";

  let { testid, size = 13 }: { testid: string; size?: number } = $props();
</script>

<span title={UNVERIFIED_MEANS} data-testid={testid}><CircleQuestionMark {size} />Unverified</span>

<style>
  span {
    display: inline-flex;
    flex: none;
    align-items: center;
    gap: var(--space-1);
    font-weight: 500;
  }
</style>
