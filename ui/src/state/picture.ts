// The window's copy of the picture. It is deliberately not reactive: with thousands of moving
// entities, listeners are told what changed and do the least work themselves.

import type { Described } from "../node/api";
import { FIX_LENGTH, type Batch } from "../node/batch";

export interface Entity {
  summary: Described;
  /** Degrees; NaN for an entity without a position. A shape has the place for its label. */
  lat: number;
  lon: number;
  /** Degrees from true north; NaN when unknown, or when it stands still. */
  course: number;
  /** Metres a second; NaN when unknown. */
  speed: number;
  /** When its latest report arrived, in Unix milliseconds. */
  heard: number;
}

export interface PictureChange {
  /** New entities, and those with a new summary. Each is in `moved` as well. */
  described: Entity[];
  moved: Entity[];
  removed: Entity[];
}

export type PictureListener = (change: PictureChange) => void;

export function hasPosition(entity: Entity): boolean {
  return !Number.isNaN(entity.lat);
}

class Picture {
  readonly #byId = new Map<number, Entity>();
  readonly #byUid = new Map<string, Entity>();
  readonly #contacts = new Set<Entity>();
  readonly #listeners = new Set<PictureListener>();

  /** Each entity keeps its object for as long as it is in the picture. */
  get entities(): ReadonlyMap<number, Entity> {
    return this.#byId;
  }

  /** The entities that are people, who are few however large the picture. */
  get contacts(): ReadonlySet<Entity> {
    return this.#contacts;
  }

  find(uid: string): Entity | undefined {
    return this.#byUid.get(uid);
  }

  /** Returns the function that ends the subscription. */
  subscribe(listener: PictureListener): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  apply({ changes, fixes }: Batch): void {
    const removed = changes.removed.flatMap((id) => this.#remove(id));
    const described = changes.described.map((summary) => this.#describe(summary));
    const moved = this.#move(fixes);
    if (removed.length + moved.length > 0) this.#tell({ described, moved, removed });
  }

  clear(): void {
    const removed = [...this.#byId.keys()].flatMap((id) => this.#remove(id));
    this.#tell({ described: [], moved: [], removed });
  }

  #tell(change: PictureChange): void {
    for (const listener of this.#listeners) {
      try {
        listener(change);
      } catch (error) {
        // An error in one view must not stop the others, or the feed that brings alerts.
        reportError(error);
      }
    }
  }

  #remove(id: number): Entity[] {
    const entity = this.#byId.get(id);
    if (!entity) return [];
    this.#byId.delete(id);
    this.#contacts.delete(entity);
    if (this.#byUid.get(entity.summary.uid) === entity) this.#byUid.delete(entity.summary.uid);
    return [entity];
  }

  #describe(summary: Described): Entity {
    const blank = { summary, lat: NaN, lon: NaN, course: NaN, speed: NaN, heard: 0 };
    const entity = this.#byId.get(summary.id) ?? blank;
    entity.summary = summary;
    this.#byId.set(summary.id, entity);
    this.#byUid.set(summary.uid, entity);
    if (summary.kind === "contact") this.#contacts.add(entity);
    else this.#contacts.delete(entity);
    return entity;
  }

  #move(fixes: Float64Array): Entity[] {
    const moved: Entity[] = [];
    for (let at = 0; at < fixes.length; at += FIX_LENGTH) {
      const entity = this.#byId.get(fixes[at] ?? NaN);
      if (!entity) continue;
      entity.lat = fixes[at + 1] ?? NaN;
      entity.lon = fixes[at + 2] ?? NaN;
      entity.course = fixes[at + 3] ?? NaN;
      entity.speed = fixes[at + 4] ?? NaN;
      entity.heard = fixes[at + 5] ?? NaN;
      moved.push(entity);
    }
    return moved;
  }
}

export const picture = new Picture();
