// Reads the binary batches in which the node reports changes.
// `src-tauri/node/src/feed.rs` writes them and describes the layout.

import type { Changes } from "./api";

/** Numbers in one fix: id, latitude, longitude, course, speed and when it was heard. */
export const FIX_LENGTH = 6;

const HEADER_BYTES = 8;

export interface Batch {
  changes: Changes;
  /** `FIX_LENGTH` numbers for each entity that was heard from. What is unknown is NaN. */
  fixes: Float64Array;
}

export function decodeBatch(bytes: ArrayBuffer): Batch {
  const header = new DataView(bytes);
  const fixCount = header.getUint32(0, true);
  const jsonLength = header.getUint32(4, true);
  const fixes = new Float64Array(bytes, HEADER_BYTES, fixCount * FIX_LENGTH);
  const json = new Uint8Array(bytes, HEADER_BYTES + fixes.byteLength, jsonLength);
  return { changes: JSON.parse(new TextDecoder().decode(json)) as Changes, fixes };
}
