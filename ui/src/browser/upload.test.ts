import { beforeEach, expect, test, vi } from "vitest";
import { discardUploads, importUploads, upload } from "../node/calls";
import { importFiles, PART_BYTES } from "./upload";

vi.mock("../node/calls");

let calls: string[];

beforeEach(() => {
  calls = [];
  vi.mocked(upload).mockImplementation(async (name, offset, bytes) => {
    calls.push(`${name} ${offset} ${bytes.byteLength}`);
    return null;
  });
  vi.mocked(discardUploads).mockImplementation(async () => {
    calls.push("discard");
    return null;
  });
  vi.mocked(importUploads).mockImplementation(async () => {
    calls.push("import");
    return [];
  });
});

function file(name: string, size: number): File {
  return new File([new Uint8Array(size)], name);
}

/** The browser fails to read it from `offset` on. */
function unreadableFrom(offset: number, whole: File): File {
  const broken = { arrayBuffer: () => Promise.reject(new DOMException("gone")) } as Blob;
  whole.slice = (start = 0, end) =>
    start < offset ? Blob.prototype.slice.call(whole, start, end) : broken;
  return whole;
}

test("files go in parts, and one import ends before the next begins", async () => {
  void importFiles([file("map", PART_BYTES + 1), file("empty", 0)]);
  await importFiles([file("exact", PART_BYTES)]);
  expect(calls).toEqual([
    `map 0 ${PART_BYTES}`,
    `map ${PART_BYTES} 1`,
    "empty 0 0",
    "import",
    `exact 0 ${PART_BYTES}`,
    "import",
  ]);
});

test("a folder is reported, and the files beside it are imported", async () => {
  const reports = await importFiles([unreadableFrom(0, file("folder", 9)), file("track", 1)]);
  expect(reports).toMatchObject([{ file: "folder", outcome: { type: "failed" } }]);
  expect(calls).toEqual(["track 0 1", "import"]);
});

test("half a file is discarded, not imported", async () => {
  const reports = await importFiles([unreadableFrom(PART_BYTES, file("map", PART_BYTES + 1))]);
  expect(reports).toMatchObject([{ file: "map", outcome: { type: "failed" } }]);
  expect(calls).toEqual([`map 0 ${PART_BYTES}`, "discard"]);
});

test("the node's refusal is reported for every file", async () => {
  vi.mocked(upload).mockRejectedValue({ code: "storage", message: "the disk is full" });
  const outcome = { type: "failed", why: "the disk is full" };
  expect(await importFiles([file("a", 1), file("b", 1)])).toEqual([
    { file: "a", outcome },
    { file: "b", outcome },
  ]);
});
