// Reads the file of vector tiles that `scripts/basemap.js` builds. It holds the length of a JSON
// directory (32 bits, little-endian), the directory, and then the tiles end to end.

const HEADER_BYTES = 4;

interface Directory {
  maxZoom: number;
  /** By `z/x/y`. Offsets count from the end of the directory. */
  tiles: Record<string, [offset: number, length: number]>;
}

export class TileArchive {
  readonly #bytes: ArrayBuffer;
  readonly #directory: Directory;
  readonly #tilesStart: number;

  constructor(bytes: ArrayBuffer) {
    const length = new DataView(bytes).getUint32(0, true);
    const json = new TextDecoder().decode(new Uint8Array(bytes, HEADER_BYTES, length));
    this.#bytes = bytes;
    this.#directory = JSON.parse(json) as Directory;
    this.#tilesStart = HEADER_BYTES + length;
  }

  get maxZoom(): number {
    return this.#directory.maxZoom;
  }

  /** A copy of the tile at `z/x/y`, which the caller may hand to a worker. Open sea is empty. */
  tile(address: string): ArrayBuffer {
    const [offset, length] = this.#directory.tiles[address] ?? [0, 0];
    const start = this.#tilesStart + offset;
    return this.#bytes.slice(start, start + length);
  }
}
