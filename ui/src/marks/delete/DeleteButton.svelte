<!-- Deletes an entity in one click, and says beforehand whose maps it goes from. -->
<script lang="ts">
  import Trash from "@lucide/svelte/icons/trash-2";
  import Button from "../../controls/Button.svelte";
  import type { Described } from "../../node/api";
  import { view } from "../../state/view.svelte";
  import { deletions, type Scope } from "./deletions.svelte";

  const LABELS: Record<Scope, string> = {
    private: "Delete",
    everyone: "Delete for everyone",
    contact: "Delete for both of you",
    foreign: "Remove from this map",
  };

  const { summary, ondeleted }: { summary: Described; ondeleted: () => void } = $props();

  const scope = $derived(summary.own ? view.details?.own?.sharing.type : "foreign");

  async function onclick(): Promise<void> {
    if (await deletions.delete(summary, scope ?? "private")) ondeleted();
  }
</script>

<!-- What came with an import goes only with it. -->
{#if summary.via.type !== "layer"}
  <Button
    icon={Trash}
    disabled={summary.own && !view.details}
    data-testid="details-remove"
    {onclick}
  >
    {summary.lastKnown ? "Clear last known position" : LABELS[scope ?? "private"]}
  </Button>
{/if}
