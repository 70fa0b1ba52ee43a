// Whether the emergency controls are open. Both the button and the banner open them.

export const chooser = $state({ open: false });
