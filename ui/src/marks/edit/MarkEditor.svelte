<!-- The parts of the details panel that change one of the operator's marks. -->
<script lang="ts">
  import { untrack } from "svelte";
  import Section from "../../controls/Section.svelte";
  import type { OwnMark, Status } from "../../node/api";
  import { editing, Editor } from "./editor.svelte";
  import MarkFields from "./MarkFields.svelte";
  import MarkPlace from "./MarkPlace.svelte";
  import MarkSharing from "./MarkSharing.svelte";

  const { uid, own, status }: { uid: string; own: OwnMark; status: Status } = $props();

  const editor = untrack(() => new Editor(uid, own));

  $effect(() => editor.refresh(own));

  $effect(() => {
    editing.editor = editor;
    return () => (editing.editor = null);
  });
</script>

<Section title="Shared with"><MarkSharing {editor} {status} /></Section>
<Section title="Description"><MarkFields {editor} /></Section>
<Section title="Place"><MarkPlace {editor} /></Section>
