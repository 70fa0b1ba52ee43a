// The time, for whatever shows an age. It ticks only while something on screen reads it.

import { createSubscriber } from "svelte/reactivity";

const TICK_MS = 1000;

const subscribe = createSubscriber((update) => {
  const timer = setInterval(() => document.hidden || update(), TICK_MS);
  return () => clearInterval(timer);
});

/** Unix milliseconds. An effect that calls this runs again every second. */
export function now(): number {
  subscribe();
  return Date.now();
}
