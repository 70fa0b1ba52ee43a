// Puts a new mark on the map.

import { attempt } from "../messages/send";
import type { Form } from "../node/api";
import { picture } from "../state/picture";
import { view } from "../state/view.svelte";
import { kindOf, type Kind } from "./form";
import { DEFAULT_COLOR, defaultName } from "./kinds";

let stopWaiting: (() => void) | undefined;

/** It starts private, so that nothing is sent before it has been checked. True if it was saved. */
export async function place(form: Form): Promise<boolean> {
  const mark = { name: freeName(kindOf(form)), remarks: "", color: DEFAULT_COLOR, form };
  const done = await attempt({ type: "putMark", uid: null, mark, sharing: { type: "private" } });
  if (done?.made) selectOnArrival(done.made);
  return done !== null;
}

/** A default name that nothing on the map has. */
export function freeName(kind: Kind): string {
  const taken = [...picture.entities.values()].map(({ summary }) => summary.label);
  return defaultName(kind, taken);
}

/** A command's answer can outrun the batch, and the details would then call the entity gone. */
export function selectOnArrival(uid: string): void {
  const selectIfHere = (): void => {
    if (!picture.find(uid)) return;
    stopWaiting?.();
    view.select(uid);
  };
  stopWaiting?.();
  stopWaiting = picture.subscribe(selectIfHere);
  selectIfHere();
}
