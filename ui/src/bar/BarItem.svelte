<!-- One fact in the bar. Clicking it opens the panel where it can be changed. -->
<script lang="ts">
  import type { Snippet } from "svelte";
  import ForeignText from "../controls/ForeignText.svelte";

  interface Props {
    caption: string;
    value: string;
    warning?: boolean;
    /** A warning that must not be missed. */
    loud?: boolean;
    /** When it is cut short, as the bar runs out of room. */
    shrinks?: "first" | "last";
    /** In a narrow window only its icon shows, unless it is a warning. */
    minor?: boolean;
    testid: string;
    onclick: () => void;
    /** The icon. */
    children: Snippet;
  }

  let {
    caption,
    value,
    warning = false,
    loud = false,
    shrinks,
    minor = false,
    testid,
    onclick,
    children,
  }: Props = $props();
</script>

<button
  type="button"
  class={[shrinks, { warning, loud, shrinks, minor }]}
  data-testid={testid}
  {onclick}
>
  {@render children()}
  <span class="words">
    <span class="hint"><ForeignText text={caption} /></span>
    <span class="value figures" data-testid="{testid}-value"><ForeignText text={value} /></span>
  </span>
</button>

<style>
  button {
    display: flex;
    flex: none;
    align-items: center;
    gap: var(--space-2);
    min-height: var(--target);
    padding: 2px var(--space-3);
    border-radius: var(--radius);
    color: var(--text-muted);
    outline-offset: -2px;
  }

  .shrinks {
    flex: initial;
    min-width: 6em;
    max-width: 20em;
  }

  .first {
    /* So high, because even a sliver off the callsign ends it in an ellipsis. */
    flex-shrink: 100000;
    min-width: var(--target);
  }

  .words {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    line-height: 1.25;
  }

  .value {
    color: var(--text);
    font-weight: 600;
  }

  .warning {
    background: var(--warning-surface);
    box-shadow: inset 0 0 0 1px var(--warning);
  }

  .warning,
  .warning span {
    color: var(--warning);
  }

  @media (max-width: 1500px) {
    button {
      gap: 6px;
      padding-inline: 6px;
    }
  }

  @media (max-width: 1240px) {
    .minor:not(.warning) {
      flex: none;
      justify-content: center;
      min-width: var(--target);
    }

    /* Out of sight, but still the button's name. */
    .minor:not(.warning) .words {
      position: absolute;
      width: 1px;
      clip-path: inset(50%);
    }
  }

  button:hover {
    background: var(--surface-hover);
  }

  button.loud {
    background: var(--warning);
  }

  .loud,
  .loud span {
    color: var(--on-warning);
    font-weight: 700;
  }
</style>
