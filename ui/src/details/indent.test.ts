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
