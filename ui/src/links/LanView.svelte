<!-- The LAN link: its switch, its traffic and its interfaces. -->
<script lang="ts">
  import Waypoints from "@lucide/svelte/icons/waypoints";
  import Button from "../controls/Button.svelte";
  import Caution from "../controls/Caution.svelte";
  import Section from "../controls/Section.svelte";
  import Switch from "../controls/Switch.svelte";
  import CheckButton from "../doctor/CheckButton.svelte";
  import { panel } from "../frame/panel.svelte";
  import { sendSettings } from "../messages/send";
  import type { Status } from "../node/api";
  import { interfaceNames, lanReach } from "./lan";
  import LanInterface from "./LanInterface.svelte";
  import LanSwitch from "./LanSwitch.svelte";
  import LanTraffic from "./LanTraffic.svelte";

  let { status }: { status: Status } = $props();

  const lan = $derived(status.lan);
  const names = $derived(interfaceNames(lan));

  function turn(enabled: boolean): void {
    void sendSettings("lan", { enabled, interfaces: lan.chosen });
  }

  function choose(interfaces: string[]): void {
    void sendSettings("lan", { enabled: lan.enabled, interfaces });
  }
</script>

<Section>
  <LanSwitch on={lan.enabled} onchange={turn} />
  {#if lan.enabled && lanReach(lan) !== "network"}
    <Caution testid="lan-unreachable">
      No other device can be reached. Join a Wi-Fi or wired network, and check its interface below.
    </Caution>
  {/if}
  {#if lan.enabled && lan.peers === 0}<CheckButton />{/if}
  <Button icon={Waypoints} data-testid="links-mesh" onclick={() => panel.show("mesh")}>
    For an encrypted link, use the mesh
  </Button>
</Section>

{#if lan.enabled}
  <Section title="Traffic"><LanTraffic {lan} /></Section>
{/if}

<Section title="Interfaces">
  {#if !lan.enabled}<p class="hint">None is used until the LAN is on.</p>{/if}
  <div>
    <Switch
      on={lan.chosen.length === 0}
      disabled={names.length === 0}
      testid="lan-all-interfaces"
      onchange={(all) => choose(all ? [] : names)}
    >
      Use all, including new ones
    </Switch>
    <ul>
      {#each names as name (name)}
        <LanInterface {lan} {name} onchoose={choose} />
      {:else}
        <li class="hint">None is up. Join a Wi-Fi or wired network, and it appears here.</li>
      {/each}
    </ul>
  </div>
</Section>
