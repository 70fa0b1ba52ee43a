// How far a received alert can be relied on.

import type { AlertEvidence, Status } from "../node/api";

export function evidenceOf(uid: string, { alertEvidence }: Status): AlertEvidence | undefined {
  return alertEvidence.find((each) => each.uid === uid);
}
