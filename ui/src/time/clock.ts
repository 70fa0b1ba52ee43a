// The time, for whatever shows an age. It ticks only while something on screen reads it.

import { createSubscriber } from "svelte/reactivity";

const TICK_MS = 1000;

/** Any change makes WebKit compose the whole window again, which is slow without a GPU. */
const LIST_TICK_MS = 10_000;

function ticker(ms: number): () => void {
  return createSubscriber((update) => {
    const tick = (): unknown => document.hidden || update();
    const timer = setInterval(tick, ms);
    document.addEventListener("visibilitychange", tick);
    return () => {
      clearInterval(timer);
      document.removeEventListener("visibilitychange", tick);
    };
  });
}

const subscribe = ticker(TICK_MS);
const subscribeList = ticker(LIST_TICK_MS);

/** Unix milliseconds. An effect that calls this runs again every second. */
export function now(): number {
  subscribe();
  return Date.now();
}

/** Seconds since a Unix time in milliseconds, in steps that let a list left open mostly rest. */
export function listedAge(since: number): number {
  subscribeList();
  return (Math.round((Date.now() - since) / LIST_TICK_MS) * LIST_TICK_MS) / 1000;
}
