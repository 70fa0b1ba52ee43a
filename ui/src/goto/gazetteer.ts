// Finds the basemap's countries and towns by name, in the index that `scripts/basemap.js` builds.

import type { LatLon } from "../node/api";
import { keyOf } from "./name";

/** Angles are in thousandths of a degree. */
export interface Index {
  countries: [name: string, lat: number, lon: number, namedAtZoom: number][];
  regions: [country: string, code: string, province: string][];
  /** The largest first. */
  towns: [name: string, lat: number, lon: number, region: number, population: number][];
}

export interface Place {
  name: string;
  /** What tells it from others of its name, such as "IL, United States · 120,000 people". */
  note: string;
  position: LatLon;
  zoom: number;
}

/** Those that have the name, and those whose names begin with it. */
export interface Found<Thing> {
  exact: Thing[];
  partial: Thing[];
}

const STEPS_IN_DEGREE = 1000;
const TOWN_ZOOM = 10;
/** A country fills the map this many levels after it is first named. */
const COUNTRY_ZOOM_LEVELS = 3;
const MOST_PARTIAL = 6;

/** What people call a country, where that is neither its name nor its code. */
const OTHER_NAMES = new Map([
  ["usa", "unitedstates"],
  ["uk", "unitedkingdom"],
  ["uae", "unitedarabemirates"],
  ["turkey", "turkiye"],
  ["czechrepublic", "czechia"],
]);

/** What people leave off a name: New York City, and Washington, D.C. */
const ENDINGS = ["", "city", "dc"];

export class Gazetteer {
  readonly #index: Index;
  /** Of the countries, and then of the towns. */
  readonly #keys: string[];

  constructor(index: Index) {
    this.#index = index;
    this.#keys = [...index.countries, ...index.towns].map(([name]) => keyOf(name));
  }

  /** A town's name may be followed by its country or province, as in "Paris, TX". */
  find(text: string): Found<Place> {
    const key = spelledOut(keyOf(text));
    if (key === "") return { exact: [], partial: [] };
    const names = namesFor(key);
    const exact = this.#rows((each) => names.includes(each));
    const partial = this.#rows((each) => each.startsWith(key) && !names.includes(each));
    const places = (rows: number[]): Place[] => rows.flatMap((row) => this.#place(row) ?? []);
    return {
      exact: places(exact.length > 0 ? exact : this.#inRegion(text)),
      partial: places(partial.slice(0, MOST_PARTIAL)),
    };
  }

  #rows(matches: (key: string) => boolean): number[] {
    const rows: number[] = [];
    this.#keys.forEach((key, row) => matches(key) && rows.push(row));
    return rows;
  }

  #inRegion(text: string): number[] {
    const words = text.split(/[\s,]+/).filter((word) => keyOf(word) !== "");
    for (let split = words.length - 1; split > 0; split--) {
      const names = namesFor(keyOf(words.slice(0, split).join(" ")));
      const region = spelledOut(keyOf(words.slice(split).join(" ")));
      const rows = this.#rows((key) => names.includes(key)).filter((row) =>
        this.#isIn(row, region),
      );
      if (rows.length > 0) return rows;
    }
    return [];
  }

  #isIn(row: number, typed: string): boolean {
    const { countries, regions, towns } = this.#index;
    const region = regions[towns[row - countries.length]?.[3] ?? NaN];
    if (!region) return false;
    const [country = "", code, province] = region.map(keyOf);
    // Two letters are a code: "IN" is Indiana or India, but not Indonesia.
    if (typed.length <= 2) return typed === code || typed === province;
    return [country, `${province}${country}`].some((name) => name.startsWith(typed));
  }

  #place(row: number): Place | undefined {
    const { countries, regions, towns } = this.#index;
    const entry = countries[row] ?? towns[row - countries.length];
    if (!entry) return undefined;
    const [name, lat, lon] = entry;
    const position = { lat: lat / STEPS_IN_DEGREE, lon: lon / STEPS_IN_DEGREE };
    if (entry.length === 4) {
      return { name, note: "Country", position, zoom: entry[3] + COUNTRY_ZOOM_LEVELS };
    }
    const [country, , province] = regions[entry[3]] ?? [];
    const people = entry[4] > 0 ? ` · ${entry[4].toLocaleString("en")} people` : "";
    const note = `${province ? `${province}, ` : ""}${country}${people}`;
    return { name, note, position, zoom: TOWN_ZOOM };
  }
}

function namesFor(key: string): string[] {
  return ENDINGS.map((ending) => key + ending);
}

function spelledOut(key: string): string {
  return OTHER_NAMES.get(key) ?? key;
}
