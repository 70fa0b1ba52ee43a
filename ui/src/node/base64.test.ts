import { expect, test } from "vitest";
import { encodeArguments, fileOf, toBase64 } from "./base64";

test("only bytes are encoded", () => {
  const args = { name: "a", offset: 0, bytes: Uint8Array.of(0, 255).buffer };
  expect(encodeArguments(args)).toEqual({ name: "a", offset: 0, bytes: "AP8=" });
});

test("a large file comes back as it was", async () => {
  const bytes = new Uint8Array(300_001).map((_, at) => at % 251);
  const back = await fileOf({ name: "a", content: toBase64(bytes.buffer) }).arrayBuffer();
  expect(new Uint8Array(back).join()).toBe(bytes.join());
});
