// Packs small rectangles into a square, in rows of like height.

/** Heights round up to this, so that images of nearly the same height share a row. */
const HEIGHT_STEP = 8;

/** A clear pixel between neighbours keeps one from bleeding into the next when it is turned. */
const GUTTER = 1;

interface Shelf {
  top: number;
  height: number;
  filled: number;
}

export class Shelves {
  readonly #shelves: Shelf[] = [];
  #bottom = 0;

  constructor(readonly side: number) {}

  /** The top left corner of a free place of this size, or null when there is none. */
  take(width: number, height: number): { left: number; top: number } | null {
    const shelf = this.#shelfFor(width + GUTTER, height + GUTTER);
    if (!shelf) return null;
    const left = shelf.filled;
    shelf.filled += width + GUTTER;
    return { left, top: shelf.top };
  }

  #shelfFor(width: number, least: number): Shelf | null {
    const height = Math.ceil(least / HEIGHT_STEP) * HEIGHT_STEP;
    const open = this.#shelves.find((s) => s.height === height && s.filled + width <= this.side);
    if (open) return open;
    if (width > this.side || this.#bottom + height > this.side) return null;
    const shelf = { top: this.#bottom, height, filled: 0 };
    this.#shelves.push(shelf);
    this.#bottom += height;
    return shelf;
  }
}
