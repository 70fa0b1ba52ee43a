// Keeps a dialog open over the whole window for as long as it is in the page.

import { SvelteSet } from "svelte/reactivity";

const open = new SvelteSet<HTMLDialogElement>();

/** An effect that calls this runs again when a dialog opens or closes. */
export function isCovered(): boolean {
  return open.size > 0;
}

/** An attachment. The focus goes back to where it was. */
export function modal(dialog: HTMLDialogElement): () => void {
  const opener = document.activeElement;
  // The window's shortcuts, such as undo, are for what lies behind.
  dialog.addEventListener("keydown", (event) => event.stopPropagation());
  dialog.showModal();
  open.add(dialog);
  return () => {
    open.delete(dialog);
    if (opener instanceof HTMLElement) opener.focus();
  };
}
