<!-- Whether other people's events cross between a radio and the other links. -->
<script lang="ts">
  import ExplainedSwitch from "../controls/ExplainedSwitch.svelte";
  import type { RadioState, RadioStatus } from "../node/api";
  import { choose } from "./change";

  let { entry, radio }: { entry: RadioStatus; radio: RadioState } = $props();

  const { bridge, toUpstream, allowPublic } = $derived(entry.choices);
</script>

<!-- On a public channel it is offered only to be turned off. -->
{#if radio.isPrivate || bridge}
  <ExplainedSwitch
    label="Bridge the radio and the mesh"
    on={bridge}
    testid="radio-bridge"
    onchange={(bridge) => choose(entry, { bridge, toUpstream: false })}
  >
    {#if !radio.isPrivate && !allowPublic}
      Nothing crosses while the channel is public.
    {:else if !radio.isPrivate}
      The channel is public. Anybody in range can see your team, and send to it.
    {:else if radio.standsBy}
      A teammate's radio sends for your mesh now. This one takes over if that stops.
    {:else}
      When this is on, your mesh sees this channel, and the channel sees your mesh and servers.
    {/if}
  </ExplainedSwitch>
{/if}
{#if bridge}
  <ExplainedSwitch
    label="Also to your servers"
    on={toUpstream}
    testid="radio-upstream"
    onchange={(toUpstream) => choose(entry, { toUpstream })}
  >
    When this is on, anybody on this channel can send to your servers under your account.
  </ExplainedSwitch>
{/if}
