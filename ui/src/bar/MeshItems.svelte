<!-- The mesh's state and its key, in the bar. -->
<script lang="ts">
  import Bluetooth from "@lucide/svelte/icons/bluetooth";
  import KeyRound from "@lucide/svelte/icons/key-round";
  import LockOpen from "@lucide/svelte/icons/lock-open";
  import Waypoints from "@lucide/svelte/icons/waypoints";
  import { panel } from "../frame/panel.svelte";
  import { isBluetoothOnly } from "../mesh/bluetooth";
  import { meshReach, meshState } from "../mesh/state";
  import type { Status } from "../node/api";
  import BarItem from "./BarItem.svelte";

  const NAMES = { off: "Off", down: "Down", open: "On", keyed: "On" };

  let { status }: { status: Status } = $props();

  const state = $derived(meshState(status));
  const reach = $derived(meshReach(status.mesh));
  const Icon = $derived(isBluetoothOnly(status.mesh.link) ? Bluetooth : Waypoints);
  const { fingerprint, problem, wiped } = $derived(status.key);
  const absence = $derived(problem ? "Unreadable" : wiped ? "Wiped" : "None");
</script>

<BarItem
  caption="Mesh"
  value={reach === "thisComputer" ? "No network" : NAMES[state]}
  warning={state === "down" || reach === "thisComputer"}
  testid="bar-mesh"
  onclick={() => panel.show("mesh")}
>
  <Icon size={18} color={reach === "network" ? "var(--ok)" : "currentColor"} />
</BarItem>

<BarItem
  caption={state === "open" ? "Anybody can join" : "Key"}
  value={state === "open" ? "OPEN" : (fingerprint ?? absence)}
  warning={state === "open" || problem !== null}
  minor
  testid="bar-key"
  onclick={() => panel.show("mesh", "mission-key")}
>
  {#if state === "open"}<LockOpen size={18} />{:else}<KeyRound size={18} />{/if}
</BarItem>
