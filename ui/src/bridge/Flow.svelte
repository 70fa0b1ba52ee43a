<!-- What has crossed the bridge in one direction, what has not and why, and its filter. -->
<script lang="ts">
  import Disclosure from "../controls/Disclosure.svelte";
  import StatusLine from "../controls/StatusLine.svelte";
  import Counters from "../links/Counters.svelte";
  import { sentence } from "../messages/sentence";
  import type { Filter, Status } from "../node/api";
  import { changeBridge } from "./change";
  import { describeFilter } from "./filter";
  import FilterForm from "./FilterForm.svelte";

  let { way, status }: { way: "toUpstream" | "toMesh"; status: Status } = $props();

  const { passed, waiting, blocked, standingBy } = $derived(status.bridge[way]);
  const filter = $derived(status.bridge.choices[way]);
  const testid = $derived(way === "toMesh" ? "bridge-down" : "bridge-up");
  const total = $derived(blocked.reduce((sum, { count }) => sum + count, 0));
  const covered = $derived(status.upstreams.filter(({ key }) => standingBy.includes(key)));
  let editing = $state(false);

  async function onsave(saved: Filter): Promise<void> {
    if (await changeBridge({ [way]: saved })) editing = false;
  }
</script>

<Counters counts={{ passed, waiting, blocked: total }} {testid} />
{#if blocked.length > 0}
  <ul class="hint" aria-label="Why events were blocked">
    {#each blocked as { reason, count } (reason)}
      <li data-testid="{testid}-reason">
        {sentence(reason)}
        <span class="figures">{count.toLocaleString("en")}</span>
      </li>
    {/each}
  </ul>
{/if}
{#each covered as { key, name } (key)}
  <StatusLine
    tone="pending"
    text="Standing by: another bridge carries positions and markers for {name}."
    testid="{testid}-standby"
  />
{/each}
<Disclosure
  title="Filter"
  note={describeFilter(filter, status.display.units)}
  bind:open={editing}
  testid="{testid}-filter"
>
  <FilterForm {filter} units={status.display.units} {onsave} />
</Disclosure>

<style>
  li {
    display: flex;
    justify-content: space-between;
    gap: var(--space-3);
  }

  span {
    color: var(--text);
    font-weight: 600;
  }
</style>
