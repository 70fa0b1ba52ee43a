// The line under an entity's name.

import type { Summary } from "../node/api";

/** A contact's team and role; for anything else, what it is. */
export function subtitle({ team, role, description }: Summary): string {
  return [team, role].filter(Boolean).join(" · ") || description;
}
