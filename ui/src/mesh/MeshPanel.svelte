<!-- The mesh: its key, who is on it, why others are not, and its switches. -->
<script lang="ts">
  import Caution from "../controls/Caution.svelte";
  import ForeignText from "../controls/ForeignText.svelte";
  import Section from "../controls/Section.svelte";
  import Switch from "../controls/Switch.svelte";
  import CheckButton from "../doctor/CheckButton.svelte";
  import KeySummary from "../key/KeySummary.svelte";
  import Counters from "../links/Counters.svelte";
  import type { Status } from "../node/api";
  import BluetoothOptions from "./BluetoothOptions.svelte";
  import { changeMesh } from "./change";
  import FindingCard from "./FindingCard.svelte";
  import { findingsOf } from "./findings";
  import MeshGraph from "./MeshGraph.svelte";
  import MeshOptions from "./MeshOptions.svelte";
  import PeerRow from "./PeerRow.svelte";
  import { nearestFirst } from "./peers";
  import { meshState, peersInReach, type MeshState } from "./state";
  import StaticPeers from "./StaticPeers.svelte";

  const SUMMARIES: Record<Exclude<MeshState, "open">, string> = {
    off: "Links laptops directly, with no server and no internet.",
    down: "Down. Nothing is sent or received; see why below.",
    keyed: "Encrypted. Only devices with the mission key can join.",
  };

  let { status }: { status: Status } = $props();

  const { mesh, key } = $derived(status);
  const state = $derived(meshState(status));
  const peers = $derived(nearestFirst(mesh.link.peers));
  const inReach = $derived(peersInReach(mesh.link).length);
  // The key's own section says why the mesh is down for want of one.
  const findings = $derived(key.wiped || key.problem ? [] : findingsOf(mesh));
</script>

<div data-testid="mesh-state" data-state={state}>
  <Switch on={state !== "off"} testid="mesh-switch" onchange={(enabled) => changeMesh({ enabled })}>
    Mesh
  </Switch>
  {#if state === "open"}
    <Caution testid="mesh-open">
      <strong>OPEN: anybody can join.</strong> Get a mission key to keep the mesh to your team.
    </Caution>
  {:else}<p class="hint">{SUMMARIES[state]}</p>{/if}
</div>

<Section title="Mission key" id="mission-key"><KeySummary {key} /></Section>

{#if findings.length > 0}
  <Section title="Why can't I see them?">
    {#each findings as finding (finding.cause)}<FindingCard {finding} />{/each}
    {#if inReach === 0}<CheckButton />{/if}
  </Section>
{/if}

{#if peers.length > 0}
  <Section title="Peers · {inReach} in reach" id="mesh-peers">
    {#if inReach > 0}<MeshGraph {peers} {status} />{/if}
    <ul>
      {#each peers as peer (peer.uid)}<PeerRow {peer} {status} />{/each}
    </ul>
  </Section>
{/if}

<Section title="Bluetooth" id="bluetooth"><BluetoothOptions {mesh} /></Section>
<Section title="Options"><MeshOptions choices={mesh.choices} /></Section>
<Section title="Peers by address">
  <StaticPeers {mesh} interfaces={status.lan.interfaces} />
</Section>

{#if mesh.link.address !== null}
  <Section title="Traffic">
    <Counters counts={mesh.link.counters} testid="mesh" />
    {#if mesh.link.lastRefusal}
      <Caution testid="mesh-last-refusal">
        Last refused frame: <ForeignText text={mesh.link.lastRefusal} wrap />
      </Caution>
    {/if}
  </Section>
{/if}

<style>
  div {
    padding: var(--space-2) var(--space-4) var(--space-3);
  }
</style>
