<!-- Stays over the map for as long as a filter is on, so that nobody takes it for the whole picture. -->
<script lang="ts">
  import EyeOff from "@lucide/svelte/icons/eye-off";
  import Button from "../controls/Button.svelte";
  import { panel } from "../frame/panel.svelte";
  import { showing } from "./showing.svelte";
  import { counted } from "./words";
</script>

{#if showing.filters.length > 0}
  <div data-testid="filter-notice" data-covers-map>
    <EyeOff size={16} color="var(--warning)" />
    <span class="figures">
      Filters hide {showing.filtered > 0 ? counted(showing.filtered, "item") : "nothing yet"}
    </span>
    <Button look="quiet" onclick={() => panel.show("layers", "filters")}>Change</Button>
    <Button look="quiet" data-testid="filter-clear" onclick={() => (showing.filters = [])}>
      Show all
    </Button>
  </div>
{/if}

<style>
  div {
    display: flex;
    align-items: center;
    justify-self: center;
    padding-left: var(--space-3);
    border: 1px solid var(--warning);
    border-radius: var(--radius);
    background: var(--warning-surface);
    pointer-events: auto;
  }

  span {
    padding: 0 var(--space-2);
    font-weight: 600;
  }
</style>
