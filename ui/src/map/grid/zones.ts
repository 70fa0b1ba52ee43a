// The grid zones of MGRS, and places in one by easting and northing. The mgrs package converts.

import { forward, inverse } from "mgrs";
import type { Bounds } from "../camera/bounds";
import { wrapLongitude } from "../viewport";

export type LonLat = [lon: number, lat: number];

export const SQUARE_METRES = 100_000;
/** The row letters repeat after this far, so a northing is known only to a multiple of it. */
export const CYCLE_METRES = 2_000_000;

const BANDS = "CDEFGHJKLMNPQRSTUVWX";
const COLUMNS = ["STUVWXYZ", "ABCDEFGH", "JKLMNPQR"];
const ROWS = "ABCDEFGHJKLMNPQRSTUV";
/** The rows of an even zone begin this many letters on. */
const EVEN_SHIFT = 5;

/** West and east edges round Norway and Svalbard. A zone with no width does not exist. */
const IRREGULAR: Record<string, [number, number]> = {
  "31V": [0, 3],
  "32V": [3, 12],
  "31X": [0, 9],
  "32X": [9, 9],
  "33X": [9, 21],
  "34X": [21, 21],
  "35X": [21, 33],
  "36X": [33, 33],
  "37X": [33, 42],
};

export class Zone {
  /** Such as `11S`. */
  readonly name: string;
  /** Its longitudes run on past ±180 with the view. */
  readonly bounds: Bounds;
  /** The longitude along which grid north is true north. */
  readonly meridian: number;
  readonly #columns: string;
  readonly #shift: number;

  /** Both count from 0, at 180° W and 80° S. */
  constructor(column: number, band: number) {
    const number = (((column % 60) + 60) % 60) + 1;
    const [left, south] = [column * 6 - 180, band * 8 - 80];
    this.name = `${number}${BANDS[band]}`;
    const turns = left - wrapLongitude(left, 3);
    const [west = left, east = left + 6] = IRREGULAR[this.name]?.map((lon) => lon + turns) ?? [];
    this.bounds = [west, south, east, BANDS[band] === "X" ? 84 : south + 8];
    this.meridian = left + 3;
    this.#columns = COLUMNS[number % 3] ?? "";
    this.#shift = number % 2 === 0 ? EVEN_SHIFT : 0;
  }

  /** The two letters of the 100 km square. */
  square(easting: number, northing: number): string {
    const row = (Math.floor(northing / SQUARE_METRES) + this.#shift) % ROWS.length;
    return `${this.#columns[Math.floor(easting / SQUARE_METRES) - 1]}${ROWS[row]}`;
  }

  place(easting: number, northing: number): LonLat {
    // The east edge of the last column has no letter of its own.
    const east = Math.min(easting, 9 * SQUARE_METRES - 1);
    const reference = this.name + this.square(east, northing) + digits(east) + digits(northing);
    const [lon, lat] = inverse(reference);
    return [wrapLongitude(lon, this.meridian), lat];
  }

  /** Of a place inside the zone. */
  metres([lon, lat]: LonLat): [easting: number, northing: number] {
    const tail = forward([wrapLongitude(lon), lat]).slice(-12);
    const column = this.#columns.indexOf(tail.charAt(0)) + 1;
    const row = (ROWS.indexOf(tail.charAt(1)) - this.#shift + ROWS.length) % ROWS.length;
    const [east, north] = [Number(tail.slice(2, 7)), Number(tail.slice(7))];
    return [column * SQUARE_METRES + east, row * SQUARE_METRES + north];
  }
}

/** The five digits of an easting or a northing within its square. */
export function digits(metres: number): string {
  return String(metres % SQUARE_METRES).padStart(5, "0");
}

/** Each zone that reaches into `view`, with the part that does. */
export function zonesIn(view: Bounds): [Zone, Bounds][] {
  const found: [Zone, Bounds][] = [];
  // One more on each side, for the zones that are wider than their column.
  for (let column = Math.floor(view[0] / 6) + 29; column <= view[2] / 6 + 31; column++) {
    for (let band = 0; band < BANDS.length; band++) {
      const zone = new Zone(column, band);
      const part = overlap(zone.bounds, view);
      if (part) found.push([zone, part]);
    }
  }
  return found;
}

export function overlap(one: Bounds, other: Bounds): Bounds | null {
  const [west, south] = [Math.max(one[0], other[0]), Math.max(one[1], other[1])];
  const [east, north] = [Math.min(one[2], other[2]), Math.min(one[3], other[3])];
  return west < east && south < north ? [west, south, east, north] : null;
}
