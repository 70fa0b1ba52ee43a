<!-- A text box, and beside it the button that submits it. -->
<script lang="ts">
  import type { HTMLInputAttributes } from "svelte/elements";
  import Button from "./Button.svelte";
  import Field from "./Field.svelte";
  import TextInput from "./TextInput.svelte";

  interface Props extends HTMLInputAttributes {
    label: string;
    action: string;
    testid: string;
    /** Gives true if it took the text, which empties the box. */
    onenter: (text: string) => Promise<boolean>;
  }

  let { label, action, testid, onenter, ...rest }: Props = $props();

  let text = $state("");

  async function onsubmit(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    if (await onenter(text.trim())) text = "";
  }
</script>

<form {onsubmit}>
  <Field {label}>
    {#snippet children(id)}
      <div>
        <TextInput {...rest} {id} bind:value={text} data-testid={testid} />
        <Button type="submit" disabled={text.trim() === ""} data-testid="{testid}-save">
          {action}
        </Button>
      </div>
    {/snippet}
  </Field>
</form>

<style>
  div {
    display: flex;
    gap: var(--space-2);
  }
</style>
