// The line under an entity's name.

import type { Described } from "../node/api";

/** A contact's team and role; for anything else, what it is. */
export function subtitle({ team, role, description }: Omit<Described, "id">): string {
  return [team, role].filter(Boolean).join(" · ") || description;
}
