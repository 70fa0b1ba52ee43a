import { expect, test } from "vitest";
import { indent } from "./indent";

test("each element gets a line, and text stays with its element", () => {
  const xml = `<?xml version="1.0"?><event uid="a>b"><point/>
    <detail><remarks>one &lt; two</remarks><link/></detail></event>`;
  expect(indent(xml).split("\n")).toEqual([
    `<?xml version="1.0"?>`,
    `<event uid="a>b">`,
    `  <point/>`,
    `  <detail>`,
    `    <remarks>one &lt; two</remarks>`,
    `    <link/>`,
    `  </detail>`,
    `</event>`,
  ]);
});

test("neither depth nor length is without end", () => {
  const shown = indent(`<remarks><![CDATA[${"<a>".repeat(21_000)}]]></remarks>`);
  expect(shown).toHaveLength(20_000);
  expect(shown.at(-1)).toBe("…");
  expect(shown.split("\n").at(-2)).toBe(`${"  ".repeat(12)}<a>`);
});
