<!-- An entity's icon as the map draws it, for lists and panels. It needs no WebGL. -->
<script lang="ts">
  import { devicePixelRatio } from "svelte/reactivity/window";
  import type { Icon } from "../../node/api";
  import { node } from "../../state/node.svelte";
  import { cachedIcon } from "./icon-cache";

  const { icon, size = 24 }: { icon: Icon; size?: number } = $props();

  const theme = $derived(node.status?.display.theme ?? "dark");
  const painted = $derived(cachedIcon(icon, theme, size * (devicePixelRatio.current ?? 1)));

  // Not an image, whose `data:` URL the content security policy would refuse.
  function copy(canvas: HTMLCanvasElement): void {
    [canvas.width, canvas.height] = [painted.width, painted.height];
    canvas.getContext("2d", { willReadFrequently: true })?.drawImage(painted, 0, 0);
  }
</script>

<canvas aria-hidden="true" style:width="{size}px" style:height="{size}px" {@attach copy}></canvas>

<style>
  canvas {
    flex: none;
    object-fit: contain;
  }
</style>
