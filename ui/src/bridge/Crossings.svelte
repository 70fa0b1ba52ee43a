<!-- The crossings that are closed unless the operator opens them, each with its risk. -->
<script lang="ts">
  import { untrack } from "svelte";
  import Disclosure from "../controls/Disclosure.svelte";
  import ExplainedSwitch from "../controls/ExplainedSwitch.svelte";
  import type { OptIn } from "../node/api";
  import { changeBridge } from "./change";

  const CROSSINGS: { name: keyof OptIn; label: string; risk: string }[] = [
    {
      name: "toLan",
      label: "Repeat everything on the LAN",
      risk: "Anybody on this network can then read your team's and your servers' traffic, unencrypted.",
    },
    {
      name: "openToMesh",
      label: "Open sources to the mesh",
      risk: "Anybody on the LAN, or at a plain port, can then put false reports on your team's maps.",
    },
    {
      name: "openToUpstream",
      label: "Open sources to servers",
      risk: "Anybody on the LAN, at a plain port or on a mesh with no key can then send to your servers under your account.",
    },
    {
      name: "betweenUpstreams",
      label: "One server to another",
      risk: "Each server's users then see the others', which their administrators may not allow.",
    },
    {
      name: "upstreamToOpenMesh",
      label: "Servers to a mesh with no key",
      risk: "Anybody nearby can then read your servers' traffic, while the bridge is on.",
    },
  ];

  let { optIn }: { optIn: OptIn } = $props();

  const opened = $derived(CROSSINGS.filter(({ name }) => optIn[name]).length);
  let open = $state(untrack(() => opened > 0));
</script>

<Disclosure
  title="Risky crossings"
  note={opened > 0 ? `${opened} open` : "All closed"}
  bind:open
  testid="bridge-crossings"
>
  <p class="hint">All but the last work even while the bridge is off.</p>
  {#each CROSSINGS as { name, label, risk } (name)}
    <ExplainedSwitch
      {label}
      on={optIn[name]}
      testid="bridge-{name}"
      onchange={(on) => changeBridge({ optIn: { ...optIn, [name]: on } })}
    >
      {risk}
    </ExplainedSwitch>
  {/each}
</Disclosure>
