<!-- A button that acts only once it has been held down, by mouse, finger, Space or Enter. -->
<script lang="ts">
  import { onDestroy } from "svelte";
  import { Hold, HOLD_MS } from "./hold.svelte";

  interface Props {
    label: string;
    look: "alarm" | "plain";
    testid: string;
    onheld: () => void;
  }

  const KEYS = [" ", "Enter"];
  const ADVICE = {
    idle: `Press and hold for ${HOLD_MS / 1000} seconds`,
    held: "Keep holding…",
    early: "Let go too soon. Hold until the bar is full",
  };

  let { label, look, testid, onheld }: Props = $props();

  const hold = new Hold(() => onheld());
  const release = (): void => hold.release();
  onDestroy(release);

  function onpointerdown(event: PointerEvent & { currentTarget: HTMLElement }): void {
    if (event.button !== 0) return;
    // A touch is captured by default, and sliding off would then go unnoticed.
    if (event.currentTarget.hasPointerCapture(event.pointerId)) {
      event.currentTarget.releasePointerCapture(event.pointerId);
    }
    hold.press();
  }

  function onkeydown(event: KeyboardEvent): void {
    if (!KEYS.includes(event.key)) return;
    event.preventDefault();
    // A key that was already down when the focus came here is not a decision.
    if (!event.repeat) hold.press();
  }
</script>

<svelte:window onblur={release} />
<svelte:document onvisibilitychange={release} />

<button
  type="button"
  class={look}
  style:--hold="{HOLD_MS}ms"
  data-testid={testid}
  data-state={hold.state}
  {onpointerdown}
  onpointerup={release}
  onpointerleave={release}
  onpointercancel={release}
  {onkeydown}
  onkeyup={({ key }) => KEYS.includes(key) && release()}
  onblur={release}
  oncontextmenu={(event) => event.preventDefault()}
>
  <strong>{label}</strong>
  <span class="advice" aria-live="polite">{ADVICE[hold.state]}</span>
  <span class="track"><span class={{ filling: hold.state === "held" }}></span></span>
</button>

<style>
  button {
    display: grid;
    padding: var(--space-2) var(--space-3) var(--space-3);
    border: 1px solid var(--border-strong);
    border-radius: var(--radius);
    background: var(--surface-raised);
    text-align: center;
    touch-action: none;
    -webkit-touch-callout: none;
    -webkit-user-select: none;
    user-select: none;
  }

  button > * {
    pointer-events: none;
  }

  .alarm {
    border-color: var(--alarm);
    background: var(--alarm);
    color: var(--on-alarm);
  }

  .advice {
    font-size: var(--text-s);
    font-weight: 500;
  }

  .track {
    display: grid;
    width: 100%;
    height: var(--space-3);
    margin-top: var(--space-2);
    overflow: hidden;
    border: 1px solid;
    border-radius: var(--radius);
  }

  .track span {
    background: currentColor;
    transform: scaleX(0);
    transform-origin: left;
  }

  .track .filling {
    transform: none;
    transition: transform var(--hold) linear;
  }

  @media (prefers-reduced-motion: reduce) {
    .track .filling {
      transition-timing-function: steps(5);
    }
  }
</style>
