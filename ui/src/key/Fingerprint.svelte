<!-- A key's twelve digits, large enough to read aloud, under a caption. -->
<script lang="ts">
  let { caption, digits, testid }: { caption: string; digits: string; testid: string } = $props();
</script>

<p>
  <span class="hint">{caption}</span>
  <strong class="figures" data-testid={testid}>{digits}</strong>
</p>

<style>
  p {
    display: grid;
    line-height: 1.25;
  }

  strong {
    font-size: var(--fingerprint-size, var(--text-xl));
    font-weight: 600;
    white-space: nowrap;
  }
</style>
