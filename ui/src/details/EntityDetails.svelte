<!-- All that is known of the selected entity. What the picture holds shows at once; the rest follows. -->
<script lang="ts">
  import Caution from "../controls/Caution.svelte";
  import ForeignText from "../controls/ForeignText.svelte";
  import Readings from "../controls/Readings.svelte";
  import Section from "../controls/Section.svelte";
  import MarkEditor from "../marks/edit/MarkEditor.svelte";
  import SignedVersionOffer from "../marks/restore/SignedVersionOffer.svelte";
  import type { Status } from "../node/api";
  import { hasPosition, type Entity } from "../state/picture";
  import { view } from "../state/view.svelte";
  import EntityActions from "./EntityActions.svelte";
  import EntityHeading from "./EntityHeading.svelte";
  import NineLineCard from "./NineLineCard.svelte";
  import RawEvent from "./RawEvent.svelte";
  import Reliability from "./Reliability.svelte";
  import Whereabouts from "./Whereabouts.svelte";

  interface Props {
    entity: Entity;
    gone: boolean;
    status: Status;
    onremoved: () => void;
  }

  let { entity, gone, status, onremoved }: Props = $props();

  const summary = $derived(entity.summary);
  const details = $derived(view.details);
</script>

<div>
  <EntityHeading {summary} heard={entity.heard} />
  {#if gone}
    <Caution testid="details-gone">
      No longer on the map: it expired or was deleted. This is what was last heard.
    </Caution>
  {:else}
    <EntityActions {entity} {onremoved} />
    <Reliability {entity} {details} />
  {/if}
</div>

{#if details?.signedVersion}
  <SignedVersionOffer version={details.signedVersion} mode={status.mode} />
{/if}

{#if details?.nineLine}
  <Section title="Nine-line">
    <NineLineCard
      request={details.nineLine}
      at={hasPosition(entity) ? entity : null}
      format={status.display.coordinates}
    />
  </Section>
{/if}

{#if details?.own}
  <MarkEditor uid={summary.uid} own={details.own} {status} />
{/if}

<Section title={gone || summary.lastKnown ? "Last known position" : "Position"}>
  <Whereabouts {entity} {details} {status} />
</Section>

{#if details?.remarks && !details.own && !details.nineLine?.notes.includes(details.remarks)}
  <Section title="Remarks">
    <p data-testid="details-remarks"><ForeignText text={details.remarks} wrap /></p>
  </Section>
{/if}

<Section title="Report">
  <Readings
    readings={[
      { name: "Link", value: details?.link ?? null, testid: "details-link" },
      { name: "Type", value: summary.description },
      ...(details?.facts ?? []),
      { name: "Kept", value: details?.archived ? "Across restarts" : null },
      { name: "CoT type", value: details?.cotType ?? null, testid: "details-cot-type" },
      { name: "UID", value: summary.uid, testid: "details-uid" },
    ]}
  />
</Section>

{#if details}
  <Section title="Raw event"><RawEvent xml={details.raw} /></Section>
{/if}

<style>
  div {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: var(--space-3);
    padding: var(--space-1) var(--space-4) var(--space-4);
  }
</style>
