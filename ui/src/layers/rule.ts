// Decides what the layers and the filters keep off the map.

import type { Rule } from "../map/sieve";
import type { Described, Icon, Via } from "../node/api";

export type Affiliation = "friendly" | "hostile" | "neutral" | "unknown";
export type Link = Exclude<Via["type"], "layer">;

/** Something that the operator has chosen to hide. */
export type Filter = `affiliation:${Affiliation}` | `team:${string}` | `link:${Link}`;

export interface Hidden {
  /** The ids of the layers that are off. */
  layers: number[];
  filters: Filter[];
  /** The uids that no filter may hide. */
  spared: (string | null)[];
}

/** The second letter of a MIL-STD-2525 code, by the frame that it is drawn in. */
const IDENTITIES: [Affiliation, string][] = [
  ["friendly", "FADM"],
  ["hostile", "HSJK"],
  ["neutral", "NL"],
];

export function ruleOf({ layers, filters, spared }: Hidden): Rule {
  const chosen = new Set<string>(filters);
  return (summary) => {
    if (summary.via.type === "layer" && layers.includes(summary.via.id)) return "layer";
    if (chosen.size === 0 || summary.icon.type === "casevac") return null;
    const caught = traitsOf(summary).some((trait) => chosen.has(trait));
    return caught && !spared.includes(summary.uid) ? "filter" : null;
  };
}

function traitsOf({ icon, team, via }: Described): string[] {
  return [`affiliation:${affiliationOf(icon)}`, `team:${team}`, `link:${via.type}`];
}

/** Spots, waypoints and shapes are on nobody's side. */
function affiliationOf(icon: Icon): Affiliation | null {
  if (icon.type === "team") return "friendly";
  if (icon.type !== "symbol") return null;
  const letter = icon.sidc.charAt(1);
  return IDENTITIES.find(([, letters]) => letters.includes(letter))?.[0] ?? "unknown";
}
