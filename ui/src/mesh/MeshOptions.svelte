<!-- How the mesh carries traffic: relay, team filter and hop limit. -->
<script lang="ts">
  import Segmented from "../controls/Segmented.svelte";
  import Switch from "../controls/Switch.svelte";
  import type { MeshChoices } from "../node/api";
  import { changeMesh } from "./change";
  import { MOST_HOPS } from "./findings";

  const LIMITS = Array.from({ length: MOST_HOPS }, (_, index) => String(index + 1)).map(
    (value) => ({ value, label: value }),
  );

  let { choices }: { choices: MeshChoices } = $props();
</script>

<div>
  <Switch on={choices.relay} testid="mesh-relay" onchange={(relay) => changeMesh({ relay })}>
    Relay for others
  </Switch>
  <p class="hint">Passes traffic on between devices that cannot reach each other.</p>
</div>
<div>
  <Switch
    on={choices.teamFilter}
    testid="mesh-team-filter"
    onchange={(teamFilter) => changeMesh({ teamFilter })}
  >
    Team filter
  </Switch>
  <p class="hint">Links only with devices on your own team.</p>
</div>
<h4>Hop limit</h4>
<Segmented
  label="Hop limit"
  segments={LIMITS}
  value={String(choices.maxHops)}
  testid="mesh-hops"
  onchange={(hops) => changeMesh({ maxHops: Number(hops) })}
/>
<p class="hint">
  How many links your position may cross. Messages and alerts go further, but late.
</p>

<style>
  h4 {
    margin: var(--space-2) 0 0;
    font-weight: 500;
  }
</style>
