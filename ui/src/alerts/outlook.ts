// Whether the operator's own alert is reaching anybody.

import type { Carrier, Described, EmergencyStatus, Mode } from "../node/api";

export type Outlook =
  /** No link is carrying it. */
  | { state: "stranded"; why: string; remedy: "goActive" | "openLinks" }
  /** The first copy is on its way. */
  | { state: "sending" }
  /** It goes out, but there is no sign of anybody to hear it. */
  | { state: "unheard" }
  /** `confirmed`: a neighbour on the mesh has said that it has it. */
  | { state: "carried"; confirmed: boolean };

export function outlookOf(
  { problem }: EmergencyStatus,
  carriers: Carrier[],
  mode: Mode,
  contacts: Pick<Described, "stale">[],
): Outlook {
  // Listen stops it at once, although the node finds that out only at the next repeat.
  if (mode === "listen") return { state: "stranded", why: "you are in Listen", remedy: "goActive" };
  if (problem !== null) return { state: "stranded", why: problem, remedy: "openLinks" };
  if (carriers.length === 0) return { state: "sending" };
  // A link goes on counting a listener for a while after its last report has gone stale.
  const anyoneLive = contacts.some(({ stale }) => !stale);
  // A broadcast may reach nobody. Any other carrier is a connection, with somebody at its far end.
  const heard = carriers.some(
    ({ ack, hasListeners }) => ack !== "transmitted" || (hasListeners && anyoneLive),
  );
  const confirmed = carriers.some(({ ack }) => ack === "stored");
  return heard ? { state: "carried", confirmed } : { state: "unheard" };
}
