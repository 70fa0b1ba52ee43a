<!-- One problem, over the map until it is dismissed. -->
<script lang="ts">
  import CircleAlert from "@lucide/svelte/icons/circle-alert";
  import TriangleAlert from "@lucide/svelte/icons/triangle-alert";
  import X from "@lucide/svelte/icons/x";
  import Button from "../controls/Button.svelte";
  import ForeignText from "../controls/ForeignText.svelte";

  interface Props {
    kind: "notice" | "failure";
    title?: string;
    text: string;
    ondismiss: () => void;
  }

  let { kind, title, text, ondismiss }: Props = $props();

  const Icon = $derived(kind === "failure" ? CircleAlert : TriangleAlert);
</script>

<div class={["message", kind]} role="alert" data-testid={kind}>
  <Icon size={20} color="var(--tone)" />
  <div class="words">
    {#if title}<strong>{title}</strong>{/if}
    <ForeignText {text} wrap />
  </div>
  <Button
    look="quiet"
    icon={X}
    aria-label="Dismiss"
    data-testid="{kind}-dismiss"
    onclick={ondismiss}
  />
</div>

<style>
  .message {
    display: flex;
    align-items: center;
    gap: var(--space-3);
    padding: var(--space-1) var(--space-1) var(--space-1) var(--space-3);
    border: 1px solid var(--tone);
    border-radius: var(--radius);
    pointer-events: auto;
  }

  .notice {
    --tone: var(--warning);
    background: var(--warning-surface);
  }

  .failure {
    --tone: var(--danger);
    background: var(--danger-surface);
  }

  .words {
    flex: 1;
    min-width: 0;
    padding: var(--space-1) 0;
  }

  strong {
    font-weight: 600;
  }
</style>
