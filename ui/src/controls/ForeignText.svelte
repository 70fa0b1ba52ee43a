<!-- Text from the network. Its length, direction and colours affect nothing around it. -->
<script lang="ts">
  /** Characters. Laying out megabytes would stall the window. */
  const LINE_LIMIT = 200;
  const WRAPPED_LIMIT = 20_000;

  let { text, wrap = false }: { text: string; wrap?: boolean } = $props();

  const limit = $derived(wrap ? WRAPPED_LIMIT : LINE_LIMIT);
</script>

<bdi class={{ wrap }}>{text.length > limit ? `${text.slice(0, limit)}…` : text}</bdi>

<style>
  bdi {
    display: block;
    min-width: 0;
    overflow: hidden;
    filter: var(--foreign-colors);
    text-align: left;
    text-overflow: ellipsis;
    white-space: nowrap;
  }

  .wrap {
    overflow-wrap: anywhere;
    white-space: pre-wrap;
  }
</style>
