// JSON has no bytes, so they travel as base64.

import type { Upload } from "./api";

/** `String.fromCharCode` takes its bytes on the stack, which limits how many it takes at once. */
const CHUNK_BYTES = 0x8000;

export function toBase64(buffer: ArrayBuffer): string {
  const bytes = new Uint8Array(buffer);
  let binary = "";
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    binary += Reflect.apply(String.fromCharCode, null, bytes.subarray(at, at + CHUNK_BYTES));
  }
  return btoa(binary);
}

export function encodeArguments(args: Record<string, unknown>): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(args).map(([name, value]) => [
      name,
      value instanceof ArrayBuffer ? toBase64(value) : value,
    ]),
  );
}

/** The file that the node has sent in base64. */
export function fileOf({ name, content }: Upload): File {
  const text = atob(content);
  return new File([new Uint8Array(text.length).map((_, at) => text.charCodeAt(at))], name);
}
