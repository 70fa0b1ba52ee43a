// Whether the demo's card is on screen.

export const tour = $state({ open: true });
