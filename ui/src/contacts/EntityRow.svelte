<!-- What the list says of one entity. -->
<script lang="ts">
  import ForeignText from "../controls/ForeignText.svelte";
  import EntityIcon from "../map/symbols/EntityIcon.svelte";
  import type { Described } from "../node/api";
  import UnverifiedMark from "../trust/UnverifiedMark.svelte";
  import { subtitle } from "./subtitle";

  let { summary, age }: { summary: Omit<Described, "id">; age: string } = $props();

  const staleness = $derived(summary.lastKnown ? "Last known" : summary.stale && "Stale");
  const doubts = $derived(
    [staleness, summary.wrongClock && "Wrong clock"].filter(Boolean).join(" · "),
  );
</script>

<span class={["icon", { stale: summary.stale }]}><EntityIcon icon={summary.icon} size={28} /></span>
<div class="lines">
  <div>
    <span class="label" data-testid="entity-label"><ForeignText text={summary.label} /></span>
    <span class="aside hint figures">{age}{summary.lastKnown && age ? " old" : ""}</span>
  </div>
  <div class="hint">
    <span class="subtitle"><ForeignText text={subtitle(summary)} /></span>
    {#if summary.own}<span class="aside own" data-testid="entity-own">Yours</span>{/if}
    {#if doubts}<span class="aside doubts">{doubts}</span>{/if}
    {#if summary.unverified}<UnverifiedMark testid="entity-unverified" />{/if}
  </div>
</div>

<style>
  .icon {
    display: flex;
    flex: none;
  }

  .stale {
    opacity: 0.5;
  }

  .lines {
    flex: 1;
    min-width: 0;
  }

  .lines > div {
    display: flex;
    align-items: center;
    justify-content: space-between;
    gap: var(--space-2);
  }

  .label {
    min-width: 0;
    font-weight: 600;
  }

  .subtitle {
    flex: 1;
    min-width: 0;
  }

  .aside {
    flex: none;
  }

  .own {
    color: var(--accent);
    font-weight: 500;
  }

  .doubts {
    color: var(--warning);
    font-weight: 500;
  }
</style>
