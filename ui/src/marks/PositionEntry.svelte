<!-- A box for typing where a marker goes, with what the text was taken to mean. -->
<script lang="ts">
  import Button from "../controls/Button.svelte";
  import Field from "../controls/Field.svelte";
  import TextInput from "../controls/TextInput.svelte";
  import type { LatLon } from "../node/api";
  import { formatPosition } from "../position/format";
  import { parsePosition } from "../position/parse";

  interface Props {
    label: string;
    action: string;
    testid: string;
    onenter: (position: LatLon) => void;
  }

  const { label, action, testid, onenter }: Props = $props();

  let text = $state("");
  const reading = $derived(parsePosition(text));
  const typed = $derived(reading && "position" in reading ? reading.position : null);

  function onsubmit(event: SubmitEvent): void {
    event.preventDefault();
    if (!typed) return;
    onenter(typed);
    text = "";
  }
</script>

<form {onsubmit}>
  <Field {label}>
    {#snippet children(id)}
      <div>
        <TextInput
          {id}
          bind:value={text}
          placeholder="Lat, lon or MGRS"
          maxlength={100}
          aria-describedby="{id}-reading"
          aria-invalid={reading !== null && !typed}
          data-testid={testid}
        />
        <Button type="submit" disabled={!typed} data-testid="{testid}-save">{action}</Button>
      </div>
      <!-- In DMS whatever was typed, because its letters give away a forgotten minus sign. -->
      <p id="{id}-reading" class="hint figures" aria-live="polite">
        {reading &&
          ("problem" in reading ? reading.problem : formatPosition(reading.position, "dms"))}
      </p>
    {/snippet}
  </Field>
</form>

<style>
  div {
    display: flex;
    gap: var(--space-2);
  }
</style>
