<!-- Picket's mark, in the theme's colours. `icons/icon.svg` is the same drawing. -->
<script lang="ts">
  let { size }: { size: number } = $props();
</script>

<svg width={size} height={size} viewBox="80 72 352 352" aria-hidden="true">
  <path d="M256 196l44 62v158h-88V258z" fill="var(--text)" />
  <path d="M146 280l34 48v88h-68v-88zM366 280l34 48v88h-68v-88z" fill="var(--border-strong)" />
  <path
    d="M198 180a82 82 0 0 1 116 0M154 136a144 144 0 0 1 204 0"
    fill="none"
    stroke="var(--accent)"
    stroke-width="28"
    stroke-linecap="round"
  />
</svg>
