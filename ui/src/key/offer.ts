// Decides which offered keys need the operator's word.

import type { KeyStatus, Offer } from "../node/api";

/** What accepting an offer would do. */
export type Effect = "first" | "same" | "replace";

export function effectOf(offer: Offer, { fingerprint, problem }: KeyStatus): Effect {
  if (offer.fingerprint === fingerprint) return "same";
  // Secrets that cannot be read may well hold a key.
  return fingerprint === null && problem === null ? "first" : "replace";
}

/** Any web page can open a link, so a link never takes effect by itself. */
export function needsAnswer(offer: Offer, key: KeyStatus): boolean {
  return offer.source === "link" || effectOf(offer, key) === "replace";
}
