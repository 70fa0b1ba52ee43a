<!-- An entity's icon as the map draws it, for lists and panels. It needs no WebGL. -->
<script lang="ts">
  import { devicePixelRatio } from "svelte/reactivity/window";
  import type { Icon } from "../../node/api";
  import { node } from "../../state/node.svelte";
  import { iconUrl } from "./icon-urls";

  const { icon, size = 24 }: { icon: Icon; size?: number } = $props();

  const theme = $derived(node.status?.display.theme ?? "dark");
  const src = $derived(iconUrl(icon, theme, size * (devicePixelRatio.current ?? 1)));
</script>

<img {src} alt="" width={size} height={size} draggable="false" />

<style>
  img {
    flex: none;
    object-fit: contain;
  }
</style>
