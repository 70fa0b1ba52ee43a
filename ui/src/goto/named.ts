// All that has a name on the map just now.

import { subtitle } from "../contacts/subtitle";
import type { Status } from "../node/api";
import { hasPosition, picture } from "../state/picture";
import type { Named } from "./answer";

/** The operator, then people, then the rest. */
export function namedOnMap({ identity, position }: Status): Named[] {
  const people: Named[] = [];
  const others: Named[] = [];
  if (position) people.push({ uid: null, name: identity.callsign, note: "You", position });
  for (const entity of picture.entities.values()) {
    const { summary, lat, lon } = entity;
    const placed = hasPosition(entity);
    (summary.kind === "contact" ? people : others).push({
      uid: summary.uid,
      name: summary.label,
      note: placed ? subtitle(summary) : "No position",
      position: placed ? { lat, lon } : null,
    });
  }
  return [...people, ...others];
}
