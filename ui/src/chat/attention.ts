// Whether the page is visible, has the focus, and is not covered by a dialog.

import { on } from "svelte/events";
import { createSubscriber } from "svelte/reactivity";
import { isCovered } from "../controls/modal";

const subscribe = createSubscriber((update) => {
  const stops = [
    on(window, "focus", update),
    on(window, "blur", update),
    on(document, "visibilitychange", update),
  ];
  return () => stops.forEach((stop) => stop());
});

/** An effect that calls this runs again when the answer may have changed. */
export function hasAttention(): boolean {
  subscribe();
  return !document.hidden && document.hasFocus() && !isCovered();
}
