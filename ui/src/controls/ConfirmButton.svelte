<!-- A button that asks before it does what cannot be undone. Its children say what follows. -->
<script lang="ts">
  import Trash from "@lucide/svelte/icons/trash";
  import type { Snippet } from "svelte";
  import { giveWayToAlarms } from "../alerts/alarm.svelte";
  import Button from "./Button.svelte";
  import Dialog from "./Dialog.svelte";
  import ForeignText from "./ForeignText.svelte";

  interface Props {
    /** Such as "Remove". */
    verb: string;
    /** Such as "server". */
    noun: string;
    name: string;
    testid: string;
    onconfirm: () => unknown;
    children: Snippet;
  }

  let { verb, noun, name, testid, onconfirm, children }: Props = $props();

  let asking = $state(false);
  giveWayToAlarms(onclose);

  function onclose(): void {
    asking = false;
  }

  function confirm(): void {
    onconfirm();
    onclose();
  }
</script>

<Button
  look="quiet"
  icon={Trash}
  aria-label="{verb} {name}"
  data-testid={testid}
  onclick={() => (asking = true)}
>
  {verb}
</Button>

{#if asking}
  <Dialog title="{verb} this {noun}?" testid="{testid}-question" {onclose}>
    <div>
      <strong><ForeignText text={name} wrap /></strong>
      <p>{@render children()}</p>
    </div>
    {#snippet actions()}
      <Button look="danger" data-testid="{testid}-confirm" onclick={confirm}>{verb}</Button>
    {/snippet}
  </Dialog>
{/if}
