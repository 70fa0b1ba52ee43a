<!-- The ways that TAK devices and radios nearby reach this computer, and the state of every link. -->
<script lang="ts">
  import Radio from "@lucide/svelte/icons/radio";
  import Smartphone from "@lucide/svelte/icons/smartphone";
  import Wifi from "@lucide/svelte/icons/wifi";
  import Segmented from "../controls/Segmented.svelte";
  import { panel } from "../frame/panel.svelte";
  import type { Status } from "../node/api";
  import PhonesView from "../phones/PhonesView.svelte";
  import RadiosView from "../radio/RadiosView.svelte";
  import AllLinks from "./AllLinks.svelte";
  import LanView from "./LanView.svelte";

  const VIEWS = [
    { value: "lan", label: "LAN", icon: Wifi },
    { value: "phones", label: "Phones", icon: Smartphone },
    { value: "radios", label: "Radios", icon: Radio },
  ];

  let { status }: { status: Status } = $props();

  const view = $derived(VIEWS.find(({ value }) => value === panel.section)?.value ?? "lan");
</script>

<header>
  <Segmented
    label="Link"
    segments={VIEWS}
    value={view}
    testid="links-view"
    onchange={(section) => (panel.section = section)}
  />
</header>
<div>
  {#if view === "phones"}<PhonesView {status} />{:else if view === "radios"}<RadiosView
      {status}
    />{:else}<LanView {status} />{/if}
  <AllLinks links={status.links} />
</div>

<style>
  header {
    padding: var(--space-3) var(--space-4) 0;
  }
</style>
