// Every entity in list order, searchable. Movement costs it nothing, and a change is merged in
// when the list next asks, so that the whole is never sorted again.

import type { Described, EntityKind } from "../node/api";
import type { Entity, PictureChange } from "../state/picture";

/** In list order: people first. */
export const KINDS: EntityKind[] = ["contact", "track", "marker", "shape"];

export interface Matches {
  entities: Entity[];
  /** How many of each kind match the words, whichever kind was asked for. */
  counts: Record<EntityKind, number>;
}

interface Entry {
  entity: Entity;
  /** Compared as plain strings, which is many times quicker than a collator. */
  order: string;
  searchable: string;
}

/** Puts an entry in before the one at `at` or, with null, takes that one out. */
interface Edit {
  at: number;
  entry: Entry | null;
}

/** Numbers are padded to this many digits, so that ALPHA-2 comes before ALPHA-10. */
const NUMBER_WIDTH = 10;

/** Letters whose accent Unicode does not split off, and the Greek final sigma. */
const BASE_LETTERS: Record<string, string> = {
  æ: "ae",
  đ: "d",
  ı: "i",
  ł: "l",
  œ: "oe",
  ø: "o",
  ß: "ss",
  ς: "σ",
};

export class Roster {
  readonly #entries = new Map<Entity, Entry>();
  /** Entities to enter, enter again or (false) strike out. */
  readonly #pending = new Map<Entity, boolean>();
  #sorted: Entry[] = [];
  /** Those of `#sorted`, kept so that a list with no search need not visit each entry. */
  #entities: Entity[] = [];

  /** True if the list may look different for more than movement. */
  note({ described, removed }: Omit<PictureChange, "moved">): boolean {
    for (const entity of described) this.#pending.set(entity, true);
    for (const entity of removed) {
      if (this.#entries.has(entity)) this.#pending.set(entity, false);
      else this.#pending.delete(entity);
    }
    return described.length + removed.length > 0;
  }

  /** The entities of a kind, or with null of any kind, that hold every word of the query. */
  search(query: string, kind: EntityKind | null): Matches {
    this.#catchUp();
    const words = fold(query).match(/\S+/g) ?? [];
    if (words.length === 0) return this.#all(kind);
    const entities: Entity[] = [];
    const counts = { contact: 0, track: 0, marker: 0, shape: 0 };
    for (const { entity, searchable } of this.#sorted) {
      if (!words.every((word) => searchable.includes(word))) continue;
      counts[entity.summary.kind] += 1;
      if (kind === null || kind === entity.summary.kind) entities.push(entity);
    }
    return { entities, counts };
  }

  #all(kind: EntityKind | null): Matches {
    const counts = { contact: 0, track: 0, marker: 0, shape: 0 };
    let entities = this.#entities;
    KINDS.forEach((each, index) => {
      const [from, to] = [this.#placeOf(`${index}`), this.#placeOf(`${index + 1}`)];
      counts[each] = to - from;
      if (each === kind) entities = entities.slice(from, to);
    });
    return { entities, counts };
  }

  #catchUp(): void {
    if (this.#pending.size === 0) return;
    const [added, struck]: [Entry[], Edit[]] = [[], []];
    for (const [entity, present] of this.#pending) {
      const old = this.#entries.get(entity);
      if (old)
        struck.push({ at: this.#sorted.indexOf(old, this.#placeOf(old.order)), entry: null });
      if (present) {
        const entry = { entity, ...describe(entity.summary) };
        this.#entries.set(entity, entry);
        added.push(entry);
      } else {
        this.#entries.delete(entity);
      }
    }
    this.#pending.clear();
    added.sort((a, b) => (a.order < b.order ? -1 : 1));
    const entered = added.map((entry) => ({ at: this.#placeOf(entry.order), entry }));
    // The sort is stable, so what goes in before an entry does so before that is taken out.
    const edits = [...entered, ...struck].sort((a, b) => a.at - b.at);
    this.#sorted = edited(this.#sorted, edits, (entry) => entry);
    this.#entities = edited(this.#entities, edits, ({ entity }) => entity);
  }

  /** How many entries come before `order`. */
  #placeOf(order: string): number {
    let [low, high] = [0, this.#sorted.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.#sorted[middle]?.order ?? order) < order) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

function describe(summary: Described): Pick<Entry, "order" | "searchable"> {
  const { label, uid, team, role, description } = summary;
  const name = fold(label).replace(/\d+/g, (digits) => digits.padStart(NUMBER_WIDTH, "0"));
  return {
    order: [KINDS.indexOf(summary.kind), name.trim(), uid].join("\0"),
    searchable: fold([label, uid, team, role, description].join(" ")),
  };
}

/** Lower case, without accents. */
export function fold(text: string): string {
  if (/^[ -~]*$/.test(text)) return text.toLowerCase();
  return text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/\p{M}/gu, "")
    .replace(/[^ -~]/g, (letter) => BASE_LETTERS[letter] ?? letter);
}

/** A copy of `list` with the edits made. They are in the order of their places. */
function edited<T>(list: T[], edits: Edit[], itemOf: (entry: Entry) => T): T[] {
  const copy: T[] = [];
  let from = 0;
  for (const { at, entry } of edits) {
    while (from < at) copy.push(list[from++] as T);
    if (entry) copy.push(itemOf(entry));
    else from++;
  }
  return copy.concat(list.slice(from));
}
