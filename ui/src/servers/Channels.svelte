<!-- A server's channels, each with its switch and what it allows. -->
<script lang="ts">
  import ForeignText from "../controls/ForeignText.svelte";
  import Problem from "../controls/Problem.svelte";
  import Switch from "../controls/Switch.svelte";
  import { sentence } from "../messages/sentence";
  import type { UpstreamReport } from "../node/api";
  import { setChannel } from "../node/calls";
  import { asFailure } from "../node/client";
  import { rightsOf } from "./channels";

  let { upstream }: { upstream: UpstreamReport } = $props();

  const id = $props.id();
  const { key, channels, channelsProblem } = $derived(upstream);

  /** The names of the channels whose switch the server has not answered yet. */
  let waiting: string[] = $state.raw([]);
  let failure: { name: string; cause: string } | null = $state.raw(null);

  async function change(name: string, active: boolean): Promise<void> {
    if (waiting.includes(name)) return;
    waiting = [...waiting, name];
    failure = null;
    try {
      await setChannel(key, name, active);
    } catch (error) {
      const cause = `Could not turn it ${active ? "on" : "off"}: ${asFailure(error).message}`;
      failure = { name, cause };
    }
    waiting = waiting.filter((each) => each !== name);
  }
</script>

{#if channels.length > 0 || channelsProblem !== null}
  <div role="group" aria-labelledby={id} data-testid="channels">
    <h4 {id}>Channels</h4>
    {#if channelsProblem !== null}
      <div class="hint" data-testid="channels-problem">
        <ForeignText text={sentence(`Could not list them: ${channelsProblem}`)} wrap />
      </div>
    {:else}
      <p class="hint">You reach only the channels that are on.</p>
    {/if}
    {#each channels as channel (channel.name)}
      {@const { name, active } = channel}
      <Switch on={active} testid="channel" onchange={(on) => change(name, on)}>
        <ForeignText text={name} />
        <span class="hint">
          {waiting.includes(name) ? "Asking the server…" : rightsOf(channel)}
        </span>
      </Switch>
      <Problem cause={failure?.name === name ? failure.cause : null} testid="channel-problem" />
    {/each}
  </div>
{/if}

<style>
  [role="group"] {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: var(--space-1);
    padding-block: var(--space-2);
    border-block: 1px solid var(--border);
  }

  h4 {
    margin: 0;
    font-weight: 600;
  }
</style>
