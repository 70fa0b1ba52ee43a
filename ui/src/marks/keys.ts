// The keyboard's undo.

/** Ctrl+Z or ⌘Z, except in a text box, which has an undo of its own. */
export function isUndo({ key, ctrlKey, metaKey, shiftKey, target }: KeyboardEvent): boolean {
  const typing = target instanceof HTMLInputElement || target instanceof HTMLTextAreaElement;
  return key.toLowerCase() === "z" && (ctrlKey || metaKey) && !shiftKey && !typing;
}
