// The alerts that have a place on the map.

import { evidenceOf } from "../../alerts/evidence";
import type { LatLon, Status } from "../../node/api";

export interface Beacon {
  key: string;
  callsign: string;
  position: LatLon;
  /** From the operator. */
  metres: number | null;
  /** It has been acknowledged, and no longer pulses. */
  steady: boolean;
  unverified: boolean;
}

/** The operator's own first, then those not yet acknowledged. */
export function beaconsOf(status: Status): Beacon[] {
  const { alerts, emergency, position, identity } = status;
  const others = alerts.flatMap(({ uid, callsign, position, fromOperator, acknowledged }) => {
    const metres = fromOperator?.metres ?? null;
    const unverified = evidenceOf(uid, status)?.unverified ?? false;
    return position
      ? [{ key: `alert ${uid}`, callsign, position, metres, steady: acknowledged, unverified }]
      : [];
  });
  others.sort((one, other) => Number(one.steady) - Number(other.steady));
  if (!emergency || !position) return others;
  const callsign = `${identity.callsign} (you)`;
  return [
    {
      key: "own",
      callsign,
      position,
      metres: null,
      steady: emergency.cancelling,
      unverified: false,
    },
    ...others,
  ];
}
