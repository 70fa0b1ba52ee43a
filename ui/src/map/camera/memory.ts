// Remembers where the map was looking, from one run to the next.

import type { LatLon } from "../../node/api";

const KEY = "picket.map.camera";

export interface Framing extends LatLon {
  zoom: number;
}

/** Storage may be off, or hold anything. The map then starts as if for the first time. */
export function recallFraming(): Framing | null {
  try {
    const { lat, lon, zoom } = JSON.parse(localStorage.getItem(KEY) ?? "") as Framing;
    const sound = [lat, lon, zoom].every(Number.isFinite) && Math.abs(lat) <= 90;
    return sound ? { lat, lon, zoom } : null;
  } catch {
    return null;
  }
}

export function rememberFraming(framing: Framing): void {
  try {
    localStorage.setItem(KEY, JSON.stringify(framing));
  } catch {
    // The map works as well without.
  }
}
