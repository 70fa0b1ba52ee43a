// Lays the mesh out from left to right: this device, then a band for each number of hops.

import type { MeshPeer } from "../node/api";

export const WIDTH = 326;

/** A band with more devices than this has no room for their names. */
const MOST_NAMED = 6;
const NAMED_ROW = 44;
/** A band with more devices than this splits into lanes. */
const MOST_IN_LANE = 13;
const CROWDED_ROW = 16;
/** Above the devices, for the bands' captions. */
const TOP = 28;
/** About as wide as a capital letter of a name. */
const LETTER = 8;

export interface Spot {
  uid: string;
  x: number;
  y: number;
  /** How much of its name fits; 0 in a crowd. */
  letters: number;
  /** Its name goes above it, away from the lines that gather in the middle. */
  above: boolean;
}

export interface Link {
  /** An SVG path. */
  d: string;
  /** It is known only of this device's own links. */
  bluetooth: boolean;
}

export interface Layout {
  height: number;
  bands: { hops: number; x: number }[];
  spots: Spot[];
  links: Link[];
}

export function layOut(self: string, peers: MeshPeer[]): Layout {
  const distances = [...new Set(peers.flatMap(({ route }) => route?.hops ?? []))].sort(
    (a, b) => a - b,
  );
  const bands = distances.map((hops) => peers.filter(({ route }) => route?.hops === hops));
  const height = Math.max(NAMED_ROW, ...bands.map(({ length }) => heightOf(length)));
  const width = WIDTH / (bands.length + 1);
  const spots = new Map<string, Spot>();

  function place(uids: string[], band: number): void {
    const lanes = Math.ceil(uids.length / MOST_IN_LANE);
    const letters = uids.length > MOST_NAMED ? 0 : Math.floor(width / LETTER);
    uids.forEach((uid, index) => {
      const x = width * (band + ((index % lanes) + 1) / (lanes + 1));
      const depth = (index + 0.5) / uids.length;
      spots.set(uid, { uid, x, y: TOP + height * depth, letters, above: depth < 0.5 });
    });
  }

  /** Level with the devices that it links back to, so that few lines cross. */
  function pull({ links }: MeshPeer): number {
    const levels = links.flatMap((uid) => spots.get(uid)?.y ?? []);
    return levels.reduce((sum, y) => sum + y, 0) / (levels.length || 1);
  }

  place([self], 0);
  bands.forEach((band, index) => {
    const ordered = band.sort((a, b) => pull(a) - pull(b));
    place(
      ordered.map(({ uid }) => uid),
      index + 1,
    );
  });

  return {
    height: TOP + height + NAMED_ROW / 4,
    bands: distances.map((hops, index) => ({ hops, x: width * (index + 1.5) })),
    spots: [...spots.values()],
    links: linksOf(self, peers, spots, width),
  };
}

function heightOf(devices: number): number {
  return devices > MOST_NAMED ? MOST_IN_LANE * CROWDED_ROW : devices * NAMED_ROW;
}

function linksOf(self: string, peers: MeshPeer[], spots: Map<string, Spot>, bend: number): Link[] {
  const paths = peers.flatMap(({ uid, links, route }) => {
    // This device knows its own links better than a peer's last report does.
    const others = links.filter((other) => other !== self && other !== uid);
    return (route?.hops === 1 ? [self, ...others] : others).flatMap((other) => {
      const [from, to] = [uid, other].sort().map((end) => spots.get(end));
      const bluetooth = other === self && route?.transport === "ble";
      return from && to ? { d: pathOf(from, to, bend), bluetooth } : [];
    });
  });
  return [...new Map(paths.map((link) => [link.d, link])).values()];
}

/** A link within a band bows out, to miss the names and devices between its ends. */
function pathOf(from: Spot, to: Spot, bend: number): string {
  const middle = `${from.x + bend / 2} ${(from.y + to.y) / 2}`;
  return `M${from.x} ${from.y}${from.x === to.x ? `Q${middle} ` : "L"}${to.x} ${to.y}`;
}
