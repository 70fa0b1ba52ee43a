// The people on the map, who are the ones that a chat can be started with.

import { createSubscriber } from "svelte/reactivity";
import type { Summary } from "../node/api";
import { picture } from "../state/picture";

const byName = new Intl.Collator("en", { numeric: true });

/** An effect that calls this runs again when a contact comes, goes or is renamed. */
export const watchContacts = createSubscriber((update) =>
  picture.subscribe(({ described, removed }) => {
    if ([...described, ...removed].some(({ summary }) => summary.kind === "contact")) update();
  }),
);

export function contacts(): Summary[] {
  watchContacts();
  return [...picture.entities.values()]
    .map(({ summary }) => summary)
    .filter(({ kind }) => kind === "contact")
    .sort((a, b) => byName.compare(a.label, b.label));
}
