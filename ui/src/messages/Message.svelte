<!-- A problem or a piece of news, over the map until it is dismissed. Its children are buttons. -->
<script lang="ts">
  import type { LucideIcon } from "@lucide/svelte";
  import CircleAlert from "@lucide/svelte/icons/circle-alert";
  import TriangleAlert from "@lucide/svelte/icons/triangle-alert";
  import type { Snippet } from "svelte";
  import DismissButton from "../controls/DismissButton.svelte";
  import ForeignText from "../controls/ForeignText.svelte";

  interface Props {
    kind: "notice" | "failure" | "news";
    icon?: LucideIcon;
    title?: string;
    text: string;
    /** It dismisses itself once there has been time to read it. */
    fleeting?: boolean;
    testid?: string;
    ondismiss: () => void;
    children?: Snippet;
  }

  const FLEETING_MS = 10_000;

  let { kind, icon, title, text, fleeting, testid = kind, ondismiss, children }: Props = $props();

  const Icon = $derived(icon ?? (kind === "failure" ? CircleAlert : TriangleAlert));

  $effect(() => {
    void [title, text];
    if (!fleeting) return;
    const timer = setTimeout(() => ondismiss(), FLEETING_MS);
    return () => clearTimeout(timer);
  });
</script>

<div class={["message", kind]} role="alert" data-testid={testid}>
  <Icon size={20} color="var(--tone)" />
  <div class="words">
    {#if title}<strong><ForeignText text={title} wrap /></strong>{/if}
    <ForeignText {text} wrap />
  </div>
  {@render children?.()}
  <DismissButton testid="{testid}-dismiss" onclick={ondismiss} />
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

  .news {
    --tone: var(--accent);
    background: var(--surface-raised);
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
