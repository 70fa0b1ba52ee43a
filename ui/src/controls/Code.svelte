<!-- Text that is meant for a program. One click selects it all. -->
<script lang="ts">
  let { text, testid }: { text: string; testid: string } = $props();
</script>

<code data-testid={testid}>{text}</code>

<style>
  code {
    display: block;
    padding: var(--space-2);
    border: 1px solid var(--border);
    border-radius: var(--radius);
    background: var(--surface-sunken);
    font-family: var(--font-mono);
    font-size: var(--text-s);
    word-break: break-all;
    -webkit-user-select: all;
    user-select: all;
  }
</style>
