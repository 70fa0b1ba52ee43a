// The contacts that a mark can be sent to, and why one has not gone yet.

import { coverageOf } from "../../links/coverage";
import type { Described, Sharing, Status } from "../../node/api";

export interface Recipient {
  uid: string;
  name: string;
}

/** Namesakes are told apart by uid, so that none is chosen for another. */
export function recipientsOf(contacts: Pick<Described, "uid" | "label">[]): Recipient[] {
  const counts = new Map<string, number>();
  for (const { label } of contacts) counts.set(label, (counts.get(label) ?? 0) + 1);
  const recipients = contacts.map(({ uid, label }) => ({
    uid,
    name: counts.get(label) === 1 ? label : `${label} (${uid})`,
  }));
  if (new Set(recipients.map(({ name }) => name)).size === contacts.length) return recipients;
  // Somebody's callsign reads like a namesake with its uid.
  return contacts.map(({ uid, label }) => ({ uid, name: `${label} (${uid})` }));
}

export function whyWaiting(sharing: Sharing, status: Status): string {
  const { reach } = coverageOf(status);
  const what = sharing.type === "private" ? "Others may still have it" : "Not sent yet";
  if (status.mode === "listen") return `${what}: you are in Listen.`;
  if (reach === "off") return `${what}: no link is on.`;
  if (sharing.type === "contact" && reach === "network") {
    return `${what}: that contact is out of reach. It goes when there is a way to them.`;
  }
  return `${what}: waiting for a link to carry the change.`;
}
