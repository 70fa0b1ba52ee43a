<!-- Something on the map to drag, or to nudge with the arrow keys. -->
<script lang="ts">
  import Move from "@lucide/svelte/icons/move";
  import { onDestroy } from "svelte";
  import type { Point } from "../../map/viewport";

  /** CSS pixels. Less than this is a click by an unsteady hand. */
  const LEAST_DRAG = 4;
  const NUDGE = { fine: 2, coarse: 20 };
  /** A run of key presses is saved, and sent, as one move. */
  const NUDGE_PAUSE_MS = 700;
  const ARROWS: Record<string, Point> = {
    ArrowLeft: { x: -1, y: 0 },
    ArrowRight: { x: 1, y: 0 },
    ArrowUp: { x: 0, y: -1 },
    ArrowDown: { x: 0, y: 1 },
  };

  interface Props {
    at: Point;
    look: "ring" | "mover" | "point" | "between";
    label: string;
    testid: string;
    onmove: (to: Point) => void;
    /** The move is over: to be kept, or not. */
    onend: (keep: boolean) => void;
    onpress: () => void;
    onwheel: (event: WheelEvent) => void;
  }

  const { at, look, label, testid, onmove, onend, onpress, onwheel }: Props = $props();

  let held: { pointer: Point; from: Point } | null = null;
  let dragged = false;
  let pause: number | undefined;

  function onpointerdown(event: PointerEvent & { currentTarget: HTMLElement }): void {
    if (event.button !== 0) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    held = { pointer: { x: event.clientX, y: event.clientY }, from: at };
    dragged = false;
  }

  function onpointermove({ clientX, clientY }: PointerEvent): void {
    if (!held) return;
    const [right, down] = [clientX - held.pointer.x, clientY - held.pointer.y];
    dragged ||= Math.hypot(right, down) >= LEAST_DRAG;
    if (dragged) onmove({ x: held.from.x + right, y: held.from.y + down });
  }

  function end(keep: boolean): void {
    clearTimeout(pause);
    pause = undefined;
    held = null;
    onend(keep);
  }

  function onkeydown(event: KeyboardEvent): void {
    const arrow = ARROWS[event.key];
    if (event.key === "Escape") end(false);
    if (!arrow) return;
    event.preventDefault();
    const step = event.shiftKey ? NUDGE.coarse : NUDGE.fine;
    onmove({ x: at.x + step * arrow.x, y: at.y + step * arrow.y });
    clearTimeout(pause);
    pause = window.setTimeout(() => end(true), NUDGE_PAUSE_MS);
  }

  onDestroy(() => clearTimeout(pause));
</script>

<button
  type="button"
  class={look}
  style:left="{at.x}px"
  style:top="{at.y}px"
  title={label}
  aria-label={label}
  data-testid={testid}
  {onpointerdown}
  {onpointermove}
  onpointerup={() => end(true)}
  onpointercancel={() => end(false)}
  onblur={() => pause !== undefined && end(true)}
  onclick={({ detail }) => (detail === 0 || !dragged) && onpress()}
  {onkeydown}
  {onwheel}
>
  <span>
    {#if look === "mover"}<Move size={16} />{/if}
  </span>
</button>

<style>
  button {
    position: absolute;
    display: grid;
    place-items: center;
    width: calc(var(--target) - var(--space-2));
    aspect-ratio: 1;
    border-radius: 50%;
    translate: -50% -50%;
    cursor: move;
    touch-action: none;
  }

  span {
    display: grid;
    place-items: center;
    width: 14px;
    aspect-ratio: 1;
    border: 2px solid var(--accent);
    border-radius: 50%;
    background: var(--surface);
    color: var(--accent);
  }

  .between span {
    width: 10px;
    border-color: var(--surface);
    background: var(--accent);
  }

  .mover span,
  .ring span {
    width: 100%;
  }

  .ring {
    width: 44px;
  }

  .ring span {
    background: none;
  }

  button:not(.ring):hover span {
    background: var(--accent);
    color: var(--on-accent);
  }
</style>
