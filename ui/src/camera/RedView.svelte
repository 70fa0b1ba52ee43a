<!-- The camera's view in red alone. WebKit does not put the night's filter on a video. -->
<script lang="ts">
  const FRAME_MS = 50;

  let { video }: { video: HTMLVideoElement } = $props();

  function copy(canvas: HTMLCanvasElement): () => void {
    const timer = setInterval(() => {
      const pen = canvas.getContext("2d");
      if (!pen || video.videoWidth === 0) return;
      // Giving it a size also clears it, and resets the pen.
      const width = (canvas.width = video.clientWidth);
      const height = (canvas.height = (width * video.videoHeight) / video.videoWidth);
      pen.drawImage(video, 0, 0, width, height);
      pen.globalCompositeOperation = "multiply";
      pen.fillStyle = "red";
      pen.fillRect(0, 0, width, height);
    }, FRAME_MS);
    return () => clearInterval(timer);
  }
</script>

<canvas aria-hidden="true" {@attach copy}></canvas>

<style>
  canvas {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
    object-fit: contain;
  }
</style>
