// The keys that open Go to.

/** Ctrl+G or ⌘G anywhere, and a slash except in a text box. */
export function isShortcut({ key, ctrlKey, metaKey, target }: KeyboardEvent): boolean {
  if (ctrlKey || metaKey) return key.toLowerCase() === "g";
  const typing = target instanceof HTMLInputElement || target instanceof HTMLTextAreaElement;
  return key === "/" && !typing;
}
