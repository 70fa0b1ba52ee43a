// What has become of the operator's own alert.

import type { EmergencyStatus, Mode, Summary } from "../node/api";

export type Outlook =
  /** No link is carrying it. */
  | { state: "stranded"; why: string; remedy: "goActive" | "openLinks" }
  /** The first copy is on its way. */
  | { state: "sending" }
  /** It goes out, but there is no sign of anybody to hear it. */
  | { state: "unheard" }
  /** `confirmed`: a neighbour on the mesh has said that it has it. */
  | { state: "carried"; confirmed: boolean };

/** The node lists this carrier only once a neighbour confirms. The LAN confirms nothing. */
const MESH = "Mesh";
/** Every other carrier is a connection, so somebody is at its far end. */
const LAN = /^LAN\b/;

/** The LAN goes on counting a device for a while after its last report has gone stale. */
export function hasLanCompany(lanPeers: number, contacts: Pick<Summary, "stale">[]): boolean {
  return lanPeers > 0 && contacts.some(({ stale }) => !stale);
}

export function outlookOf(emergency: EmergencyStatus, mode: Mode, lanCompany: boolean): Outlook {
  // Listen stops it at once, although the node finds that out only at the next repeat.
  if (mode === "listen") return { state: "stranded", why: "you are in Listen", remedy: "goActive" };
  const { problem, carriers } = emergency;
  if (problem !== null) return { state: "stranded", why: problem, remedy: "openLinks" };
  if (carriers.length === 0) return { state: "sending" };
  const confirmed = carriers.includes(MESH);
  const heard = lanCompany || carriers.some((carrier) => !LAN.test(carrier));
  return heard ? { state: "carried", confirmed } : { state: "unheard" };
}
