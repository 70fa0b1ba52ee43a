// Loops a tune for as long as it is wanted, and knows whether it is really being played.

import { synthesise, type Tune } from "./tunes";

/** A browser that refuses sound without a gesture allows it during one of these. */
export const GESTURES = ["pointerup", "keydown"];

export class Siren {
  sounding: boolean = $state(false);

  /** Lives as long as the component that makes it. */
  constructor(tune: Tune, wanted: () => boolean) {
    // Derived, so that a status that changes nothing here does not start the tune again.
    const on = $derived(wanted());
    $effect(() => {
      if (on) return this.#play(tune);
    });
  }

  #play(tune: Tune): (() => void) | undefined {
    const context = loop(tune);
    if (!context) return;
    const resume = (): void => void context.resume().catch(() => (this.sounding = false));
    context.onstatechange = () => (this.sounding = context.state === "running");
    for (const gesture of GESTURES) addEventListener(gesture, resume, true);
    resume();

    return () => {
      for (const gesture of GESTURES) removeEventListener(gesture, resume, true);
      context.onstatechange = null;
      this.sounding = false;
      context.close().catch(() => {});
    };
  }
}

/** Null where there is no sound to be had. The audio thread loops it, so it plays on when hidden. */
function loop(tune: Tune): AudioContext | null {
  try {
    const context = new AudioContext();
    const samples = synthesise(tune, context.sampleRate);
    const buffer = context.createBuffer(1, samples.length, context.sampleRate);
    buffer.getChannelData(0).set(samples);
    const source = new AudioBufferSourceNode(context, { buffer, loop: true });
    source.connect(context.destination);
    source.start();
    return context;
  } catch {
    return null;
  }
}
