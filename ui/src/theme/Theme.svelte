<!-- Puts a theme in force. -->
<script lang="ts">
  import type { Theme } from "../node/api";

  let { theme }: { theme: Theme } = $props();

  // Before other effects, because the map reads the tokens in its own.
  $effect.pre(() => {
    document.documentElement.dataset.theme = theme;
  });
</script>

<!-- `--foreign-colors` at night: green and blue become red rather than vanish. -->
<svg class="visually-hidden" aria-hidden="true">
  <filter id="red-only" color-interpolation-filters="sRGB">
    <feColorMatrix values="1 0.5 0.3 0 0  0 0 0 0 0  0 0 0 0 0  0 0 0 1 0" />
  </filter>
</svg>
