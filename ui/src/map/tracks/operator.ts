// The operator's own marker. The operator is not in the picture, so it comes from the status.

import type { LatLon, Status } from "../../node/api";

/** For a team that the node has no colour for. */
const NO_TEAM_COLOR = "#ffffff";

export interface Operator {
  position: LatLon;
  callsign: string;
  color: string;
  /** The fix is lost, so this is only where they last were. */
  stale: boolean;
}

export function operatorOf({ position, gps, identity, choices }: Status): Operator | null {
  const color = choices.teams.find(({ name }) => name === identity.team)?.color ?? NO_TEAM_COLOR;
  return (
    position && { position, callsign: identity.callsign, color, stale: gps.fix?.lost ?? false }
  );
}
