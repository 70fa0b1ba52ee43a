<!-- A captioned line across the history. -->
<script lang="ts">
  let {
    text,
    strong = false,
    testid,
  }: { text: string; strong?: boolean; testid: string } = $props();
</script>

<p class={["hint", { strong }]} data-testid={testid}>{text}</p>

<style>
  p {
    display: flex;
    align-items: center;
    gap: var(--space-3);
    font-weight: 500;
  }

  p::before,
  p::after {
    flex: 1;
    border-top: 1px solid var(--border);
    content: "";
  }

  .strong {
    --border: var(--accent);
    color: var(--accent);
  }
</style>
