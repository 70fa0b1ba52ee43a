// The coordinates that were last gone to, for as long as they are marked on the map.

import type { LatLon } from "../node/api";

export const spot: { at: LatLon | null } = $state({ at: null });
