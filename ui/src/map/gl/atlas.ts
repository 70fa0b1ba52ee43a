// A cache of images in one texture of fixed size, so that no traffic can make it grow.

import type { Art } from "../symbols/art";
import { Shelves } from "./shelves";

/** Time in one frame for painting new images. The rest wait for the next frame. */
const PAINT_BUDGET_MS = 25;

/** A full atlas starts afresh only if that frees this share of it; less would thrash. */
const WORTH_CLEARING = 0.25;

/** An image's place in the atlas, in device pixels. */
export interface Sprite {
  left: number;
  top: number;
  width: number;
  height: number;
  anchorX: number;
  anchorY: number;
}

/** Where the pixels go. */
export interface Sheet {
  /** Makes it blank, with this many pixels a side. */
  clear(side: number): void;
  write(art: Art, left: number, top: number): void;
}

export class Atlas {
  readonly #sheet: Sheet;
  readonly #entries = new Map<string, Sprite & { usedIn: number }>();
  #shelves = new Shelves(0);
  #frame = 0;
  #usedCount = 0;
  #spentMs = 0;
  #full = false;
  #postponed = false;

  constructor(sheet: Sheet) {
    this.#sheet = sheet;
  }

  /** This frame went without an image that the next one can have. */
  get unfinished(): boolean {
    return this.#postponed || this.#shouldClear();
  }

  clear(side = this.#shelves.side): void {
    this.#sheet.clear(side);
    this.#shelves = new Shelves(side);
    this.#entries.clear();
    this.#full = false;
  }

  beginFrame(): void {
    if (this.#shouldClear()) this.clear();
    this.#frame++;
    this.#usedCount = 0;
    this.#spentMs = 0;
    this.#postponed = false;
    this.#full = false;
  }

  /** The image named `key`, painted if it is new. Undefined when out of room or out of time. */
  get(key: string, paint: () => Art): Sprite | undefined {
    const entry = this.#entries.get(key) ?? this.#add(key, paint);
    if (entry && entry.usedIn !== this.#frame) {
      entry.usedIn = this.#frame;
      this.#usedCount++;
    }
    return entry;
  }

  #add(key: string, paint: () => Art): (Sprite & { usedIn: number }) | undefined {
    if (this.#full) return undefined;
    this.#postponed = this.#spentMs > PAINT_BUDGET_MS;
    if (this.#postponed) return undefined;

    const started = performance.now();
    const art = paint();
    const { width, height } = art.canvas;
    const place = this.#shelves.take(width, height);
    this.#full = !place;
    if (!place) return undefined;
    this.#sheet.write(art, place.left, place.top);
    this.#spentMs += performance.now() - started;

    const entry = {
      ...place,
      width,
      height,
      anchorX: art.anchorX,
      anchorY: art.anchorY,
      usedIn: -1,
    };
    this.#entries.set(key, entry);
    return entry;
  }

  #shouldClear(): boolean {
    return this.#full && this.#usedCount < (1 - WORTH_CLEARING) * this.#entries.size;
  }
}
