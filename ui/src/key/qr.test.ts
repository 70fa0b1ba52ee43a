import { expect, test } from "vitest";
import { outline } from "./qr";

test("dark modules are drawn by row, inside a quiet zone of four", () => {
  const modules = [
    [false, true],
    [false, false],
  ];
  expect(outline(modules)).toEqual({ side: 10, path: "M5 4h1v1h-1z" });
});
