// Decides which offered keys need the operator's word.

import type { KeyStatus, Offer, Status } from "../node/api";

/** What accepting an offer would do. */
export type Effect = "first" | "same" | "replace";

export function effectOf(offer: Offer, { fingerprint, problem }: KeyStatus): Effect {
  if (offer.fingerprint === fingerprint) return "same";
  // Secrets that cannot be read may well hold a key.
  return fingerprint === null && problem === null ? "first" : "replace";
}

type Situation = Pick<Status, "key" | "mesh" | "firstRun">;

/** On the first run, nothing is turned on until Start. */
export function turnsMeshOn({ firstRun, mesh }: Situation): boolean {
  return !firstRun && !mesh.choices.enabled;
}

/** Any web page can open a link, so a link never takes effect by itself. */
export function needsAnswer(offer: Offer, situation: Situation): boolean {
  const effect = effectOf(offer, situation.key);
  if (offer.source === "link" || effect === "replace") return true;
  return effect === "first" && turnsMeshOn(situation);
}
