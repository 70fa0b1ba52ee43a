<!-- Text that is saved on leaving it. While it is being typed, no refresh can replace it. -->
<script lang="ts">
  import { onDestroy } from "svelte";
  import Field from "../../controls/Field.svelte";
  import TextInput from "../../controls/TextInput.svelte";

  interface Props {
    label: string;
    value: string;
    maxlength: number;
    multiline?: boolean;
    testid: string;
    /** What is wrong with the text, if anything. */
    check?: (text: string) => string | null;
    onsave: (text: string) => void;
  }

  const { label, value, maxlength, multiline = false, testid, check, onsave }: Props = $props();

  let draft: string | null = $state(null);
  const problem = $derived(draft === null ? null : (check?.(draft) ?? null));

  function save(): void {
    if (draft === null || problem) return;
    const text = draft;
    draft = null;
    if (text !== value) onsave(text);
  }

  function onkeydown(event: KeyboardEvent): void {
    if (event.isComposing) return;
    if (event.key === "Enter" && !multiline) save();
    if (event.key === "Escape" && draft !== null) {
      // The first Escape drops the typing; only the next closes the details.
      event.stopImmediatePropagation();
      draft = null;
    }
  }

  // Something else may take the panel in the middle of a sentence.
  onDestroy(save);
</script>

<Field {label}>
  {#snippet children(id)}
    {@const shared = {
      id,
      maxlength,
      onblur: save,
      onkeydown,
      dir: "auto" as const,
      "data-testid": testid,
    }}
    {#if multiline}
      <textarea rows="3" bind:value={() => draft ?? value, (text) => (draft = text)} {...shared}
      ></textarea>
    {:else}
      <TextInput
        bind:value={() => draft ?? value, (text) => (draft = text)}
        aria-invalid={problem !== null}
        {...shared}
      />
    {/if}
    {#if problem}<p class="hint" role="alert">{problem}</p>{/if}
  {/snippet}
</Field>

<style>
  textarea {
    margin: 0;
    padding: var(--space-2) var(--space-3);
    border: 1px solid var(--border-strong);
    border-radius: var(--radius);
    background: var(--surface-sunken);
    color: inherit;
    font: inherit;
    outline-offset: -2px;
    filter: var(--foreign-colors);
    resize: none;
  }

  p {
    color: var(--warning);
  }
</style>
