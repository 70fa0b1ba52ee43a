// What the page says of things that cannot be relied on.

export const UNVERIFIED_MEANS = "Picket cannot check who sent this.";
