<!-- An entity's latest event as XML, folded away until it is wanted. -->
<script lang="ts">
  import ChevronDown from "@lucide/svelte/icons/chevron-down";
  import ChevronUp from "@lucide/svelte/icons/chevron-up";
  import Button from "../controls/Button.svelte";
  import CopyButton from "../controls/CopyButton.svelte";
  import ForeignText from "../controls/ForeignText.svelte";
  import { indent } from "./indent";

  let { xml }: { xml: string } = $props();

  let open = $state(false);
</script>

<div class="buttons">
  <Button
    icon={open ? ChevronUp : ChevronDown}
    aria-expanded={open}
    data-testid="details-raw-toggle"
    onclick={() => (open = !open)}
  >
    {open ? "Hide" : "Show"} XML
  </Button>
  <CopyButton text={xml} label="Copy XML" testid="details-raw-copy" />
</div>
{#if open}
  <code data-testid="details-raw"><ForeignText text={indent(xml)} wrap /></code>
{/if}

<style>
  .buttons {
    display: grid;
    grid-template-columns: 1fr 1fr;
    gap: var(--space-2);
  }

  code {
    padding: var(--space-3);
    border: 1px solid var(--border);
    border-radius: var(--radius);
    background: var(--surface-sunken);
    font: var(--text-s) / 1.5 var(--font-mono);
  }
</style>
