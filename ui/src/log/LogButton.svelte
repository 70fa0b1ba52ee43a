<!-- Opens the log. -->
<script lang="ts">
  import ScrollText from "@lucide/svelte/icons/scroll-text";
  import Button from "../controls/Button.svelte";
  import { viewer } from "./viewer.svelte";

  let { testid = "log-open" }: { testid?: string } = $props();
</script>

<Button icon={ScrollText} data-testid={testid} onclick={() => viewer.read()}>Log</Button>
