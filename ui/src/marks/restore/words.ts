// Says whom a restored marker reaches.

import type { Mode } from "../../node/api";

export function restoreEffect(mode: Mode): string {
  return mode === "listen"
    ? "You are in Listen. Others get a restored marker when you go Active."
    : "A restored marker goes to everyone who had it.";
}
