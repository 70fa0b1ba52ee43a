<!-- The LAN link's switch, with what turning it on means. -->
<script lang="ts">
  import Switch from "../controls/Switch.svelte";

  let { on, onchange }: { on: boolean; onchange: (on: boolean) => void } = $props();
</script>

<div>
  <Switch {on} {onchange} testid="lan-switch">Local network (LAN)</Switch>
  <p class="hint">
    What ATAK devices on this network use. It is <strong>not encrypted</strong>: anyone on the
    network can read it and send to it.
  </p>
</div>

<style>
  strong {
    color: var(--text);
    font-weight: 600;
  }
</style>
