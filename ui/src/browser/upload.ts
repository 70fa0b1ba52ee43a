// Imports a browser's files by uploading them, since the node cannot read them by a path.

import type { ImportReport } from "../node/api";
import { discardUploads, importUploads, upload } from "../node/calls";
import { asFailure } from "../node/client";

export const PART_BYTES = 4 * 1024 * 1024;

const UNREADABLE = "the browser cannot read it; if it is a folder, choose the files in it";

/** The node holds one set of uploads for a page, so imports take turns. */
let previous: Promise<unknown> = Promise.resolve();

/** Never rejects: a file that fails has a report that says why. */
export function importFiles(files: File[]): Promise<ImportReport[]> {
  const reports = previous.then(() => importNow(files));
  previous = reports;
  return reports;
}

async function importNow(files: File[]): Promise<ImportReport[]> {
  const readable: File[] = [];
  const refused: ImportReport[] = [];
  for (const file of files) {
    if (await isReadable(file)) readable.push(file);
    else refused.push(failed(file, UNREADABLE));
  }
  try {
    for (const file of readable) await send(file);
    return [...refused, ...(await importUploads())];
  } catch (error) {
    // Half a file must not join the next import.
    await discardUploads().catch(() => {});
    const why = error instanceof DOMException ? UNREADABLE : asFailure(error).message;
    return [...refused, ...readable.map((file) => failed(file, why))];
  }
}

async function isReadable(file: File): Promise<boolean> {
  try {
    await file.slice(0, 1).arrayBuffer();
    return true;
  } catch {
    return false;
  }
}

/** An empty file has one part too, so that the node reports on it. */
async function send(file: File): Promise<void> {
  for (let offset = 0; offset === 0 || offset < file.size; offset += PART_BYTES) {
    await upload(file.name, offset, await file.slice(offset, offset + PART_BYTES).arrayBuffer());
  }
}

function failed({ name }: File, why: string): ImportReport {
  return { file: name, outcome: { type: "failed", why } };
}
