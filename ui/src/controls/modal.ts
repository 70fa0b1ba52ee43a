// Keeps a dialog open over the whole window for as long as it is in the page.

/** An attachment. The focus goes back to where it was. */
export function modal(dialog: HTMLDialogElement): () => void {
  const opener = document.activeElement;
  // The window's shortcuts, such as undo, are for what lies behind.
  dialog.addEventListener("keydown", (event) => event.stopPropagation());
  dialog.showModal();
  return () => {
    if (opener instanceof HTMLElement) opener.focus();
  };
}
