<!-- The cross that puts a message away. -->
<script lang="ts">
  import X from "@lucide/svelte/icons/x";
  import Button from "./Button.svelte";

  let { testid, onclick }: { testid: string; onclick: () => void } = $props();
</script>

<Button look="quiet" icon={X} aria-label="Dismiss" data-testid={testid} {onclick} />
