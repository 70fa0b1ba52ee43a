<!-- A band across the window. Its fill, stripes and sign set it apart even when all is red. -->
<script lang="ts">
  import type { LucideIcon } from "@lucide/svelte";
  import type { Snippet } from "svelte";
  import type { HTMLAttributes } from "svelte/elements";

  interface Props extends HTMLAttributes<HTMLDivElement> {
    /** An alarm asks for action now; a steady banner must not be forgotten; a quiet one is known. */
    tone: "alarm" | "steady" | "quiet";
    icon: LucideIcon;
    heading: Snippet;
    actions: Snippet;
    children: Snippet;
  }

  let { tone, icon: Icon, heading, actions, children, ...rest }: Props = $props();
</script>

<div class={["banner", tone]} role="alert" {...rest}>
  <span class="sign"><Icon size={24} /></span>
  <div class="words">
    <div class="heading">{@render heading()}</div>
    <div class="facts figures">{@render children()}</div>
  </div>
  <div class="actions">{@render actions()}</div>
</div>

<style>
  .banner {
    position: relative;
    display: flex;
    align-items: center;
    padding: var(--space-2) var(--space-3) var(--space-2) 0;
    border-bottom: 1px solid var(--surface-sunken);
    background: var(--fill);
    color: var(--ink);
  }

  .alarm {
    --fill: var(--alarm);
    --ink: var(--on-alarm);
  }

  .steady {
    --fill: var(--warning);
    --ink: var(--on-warning);
  }

  .quiet {
    --fill: var(--danger-surface);
    --ink: var(--text);
    padding-block: var(--space-1);
    border-color: var(--border-strong);
    box-shadow: inset var(--space-1) 0 var(--danger);
  }

  .alarm::before {
    position: absolute;
    inset: 0 auto 0 0;
    width: var(--space-3);
    background: repeating-linear-gradient(-45deg, var(--ink) 0 6px, var(--fill) 6px 12px);
    content: "";
  }

  .sign {
    display: flex;
    flex: none;
    justify-content: center;
    width: var(--rail-width);
  }

  .quiet .sign {
    color: var(--danger);
  }

  @media (prefers-reduced-motion: no-preference) {
    /* In steps, which costs two frames a second rather than sixty. */
    .alarm .sign {
      animation: flash 1s step-end infinite;
    }
  }

  @keyframes flash {
    50% {
      opacity: 0.25;
    }
  }

  .words {
    flex: 1;
    min-width: 0;
  }

  .heading {
    display: flex;
    gap: var(--space-2);
    font-size: var(--text-l);
    font-weight: 700;
    line-height: 1.25;
  }

  .quiet .heading {
    font-size: inherit;
    font-weight: 600;
  }

  .facts {
    font-weight: 500;
  }

  .quiet .facts {
    font-size: var(--text-s);
  }

  .actions {
    display: flex;
    align-items: center;
    gap: var(--space-2);
    margin-left: var(--space-3);
    color: var(--text);
  }

  .banner :global(:focus-visible) {
    outline-color: var(--ink);
  }

  /* The accent would vanish into the fill at night, and fight with it by day. */
  .banner:not(.quiet) .actions {
    --accent: var(--ink);
    --on-accent: var(--fill);
  }
</style>
