// Guards a button that takes the focus while a key may still be down.

/** A held key then presses nothing, until it is let go and pressed again. */
export function ignoreRepeat(event: KeyboardEvent): void {
  if (event.repeat && event.key !== "Tab") event.preventDefault();
}
