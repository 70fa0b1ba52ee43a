import { expect, test } from "vitest";
import { affiliationColor, drawableSidc } from "./sidc";

test("a known code is kept", () => {
  expect(drawableSidc("SFGPUCI--------")).toBe("SFGPUCI--------");
});

test("unknown function letters are dropped from the end", () => {
  expect(drawableSidc("SHAPMFQQQQ-----")).toBe("SHAPMFQ--------");
});

test("a code with no drawing at all keeps its affiliation", () => {
  expect(drawableSidc("SH!P-----------")).toBe("SHGP-----------");
  expect(drawableSidc("")).toBe("SUGP-----------");
});

test("a suspect is a dot of the hostile colour", () => {
  expect(affiliationColor("SSGP-----------")).toBe(affiliationColor("SHGP-----------"));
});
