// The four standard alerts, by the names that other TAK clients show for them.

import type { EmergencyKind } from "../node/api";

export const KIND_NAMES: Record<EmergencyKind, string> = {
  nineOneOne: "911 Alert",
  ringTheBell: "Ring The Bell",
  inContact: "Troops In Contact",
  geofence: "Geo-fence Breached",
};

export const KINDS = Object.keys(KIND_NAMES) as EmergencyKind[];
