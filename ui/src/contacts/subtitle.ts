// The line under an entity's name.

import type { Described } from "../node/api";
import { isNode } from "../radio/names";

/** A contact's team and role; for anything else, what it is. */
export function subtitle({ uid, team, role, description }: Omit<Described, "id">): string {
  if (isNode(uid)) return "Meshtastic node";
  return [team, role].filter(Boolean).join(" · ") || description;
}
