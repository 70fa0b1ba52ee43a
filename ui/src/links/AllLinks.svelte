<!-- A row for every link that the node has. It names none, so a new link needs no change here. -->
<script lang="ts">
  import Card from "../controls/Card.svelte";
  import type { Condition } from "../controls/condition";
  import ForeignText from "../controls/ForeignText.svelte";
  import Section from "../controls/Section.svelte";
  import StatusLine from "../controls/StatusLine.svelte";
  import { sentence } from "../messages/sentence";
  import type { LinkRow, LinkState } from "../node/api";
  import Counters from "./Counters.svelte";

  const CONDITIONS: Record<LinkState, Condition> = {
    off: { tone: "idle", text: "Off" },
    down: { tone: "bad", text: "Down" },
    up: { tone: "good", text: "Up" },
  };

  let { links }: { links: LinkRow[] } = $props();
</script>

<Section id="all-links" title="All links">
  {#each links as { key, name, state, problems, sent, received, waiting }, index (index)}
    <Card data-testid="link-row" data-key={key} data-state={state}>
      <div class="heading">
        <strong data-testid="link-name"><ForeignText text={name} /></strong>
        <StatusLine {...CONDITIONS[state]} testid="link-state" />
      </div>
      {#each problems as { message }, index (index)}
        <StatusLine tone="bad" text={sentence(message)} testid="link-problem" />
      {/each}
      {#if state !== "off" || sent + received + waiting > 0}
        <Counters counts={{ sent, received, waiting }} columns={3} testid="link-count" />
      {/if}
    </Card>
  {/each}
</Section>

<style>
  .heading {
    display: grid;
    grid-template-columns: minmax(0, 1fr) auto;
    gap: var(--space-3);
    padding-top: var(--space-1);
  }

  strong {
    font-weight: 600;
  }
</style>
