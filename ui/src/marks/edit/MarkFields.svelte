<!-- A mark's name, side, colour and note. -->
<script lang="ts">
  import Field from "../../controls/Field.svelte";
  import Select from "../../controls/Select.svelte";
  import type { Side } from "../../node/api";
  import { COLORS, DEFAULT_COLOR, isDefaultName } from "../kinds";
  import { freeName } from "../place";
  import SideChoice from "../SideChoice.svelte";
  import DraftField from "./DraftField.svelte";
  import type { Editor } from "./editor.svelte";

  const { editor }: { editor: Editor } = $props();

  const { name, remarks, color, form } = $derived(editor.own.mark);
  const colorName = $derived(COLORS.find((choice) => choice.color === color)?.name ?? color);

  function paint(chosen: string): void {
    const choice = COLORS.find((other) => other.name === chosen);
    if (choice && choice.color !== color) editor.change({ color: choice.color });
  }

  function changeSide(side: Side): void {
    if (form.type !== "marker" || side === form.side) return;
    editor.change({
      form: { ...form, side },
      // A friendly marker must not go on being called "Hostile 1".
      name: isDefaultName(name, form.side) ? freeName(side) : name,
      // Only a spot has a colour of its own, so one that becomes a spot has none to keep.
      color: DEFAULT_COLOR,
    });
  }
</script>

<DraftField
  label="Name"
  value={name}
  maxlength={100}
  testid="mark-name"
  check={(text) => (text.trim() === "" ? "It needs a name." : null)}
  onsave={(text) => editor.change({ name: text.trim() })}
/>
{#if form.type === "marker"}
  <SideChoice value={form.side} onchange={changeSide} />
{/if}
{#if form.type !== "marker" || form.side === "spot"}
  <Field label="Colour">
    {#snippet children(id)}
      <Select
        {id}
        label="Colour"
        options={COLORS}
        bind:value={() => colorName, paint}
        testid="mark-color"
      />
    {/snippet}
  </Field>
{/if}
<DraftField
  label="Note"
  value={remarks}
  maxlength={2000}
  multiline
  testid="mark-note"
  onsave={(text) => editor.change({ remarks: text })}
/>
