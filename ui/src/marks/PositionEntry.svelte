<!-- A form for typing where a marker goes. -->
<script lang="ts">
  import Button from "../controls/Button.svelte";
  import Field from "../controls/Field.svelte";
  import type { LatLon } from "../node/api";
  import { parsePosition, positionOf } from "../position/parse";
  import PositionInput from "../position/PositionInput.svelte";

  interface Props {
    label: string;
    action: string;
    testid: string;
    onenter: (position: LatLon) => void;
  }

  const { label, action, testid, onenter }: Props = $props();

  let text = $state("");
  const typed = $derived(positionOf(parsePosition(text)));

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
      <PositionInput bind:text {id} {label} {testid}>
        <Button type="submit" disabled={!typed} data-testid="{testid}-save">{action}</Button>
      </PositionInput>
    {/snippet}
  </Field>
</form>
