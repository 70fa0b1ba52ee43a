<!-- A cancellation that the caller has not signed. The alert stands, and the operator judges. -->
<script lang="ts">
  import CircleQuestionMark from "@lucide/svelte/icons/circle-question-mark";
  import ForeignText from "../controls/ForeignText.svelte";
  import type { UnverifiedCancellation } from "../node/api";
  import { formatMoment } from "../time/calendar";
  import { now } from "../time/clock";

  let { cancellation }: { cancellation: UnverifiedCancellation } = $props();

  const when = $derived(formatMoment(cancellation.time, now()));
</script>

<div data-testid="alert-cancellation">
  <CircleQuestionMark size={16} />
  <ForeignText
    text="Unverified cancellation, {when}, by {cancellation.link}. It may be false. Check with the person before you dismiss the alert."
    wrap
  />
</div>

<style>
  div {
    display: flex;
    align-items: center;
    gap: var(--space-2);
    width: fit-content;
    margin-top: var(--space-1);
    padding: var(--space-1) var(--space-2);
    border-radius: var(--radius);
    background: var(--surface);
    color: var(--text);
    font-size: var(--text-s);
  }
</style>
