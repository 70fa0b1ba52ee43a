import { expect, test } from "vitest";
import type { Finding } from "../node/api";
import { summaryOf, worstFirst } from "./report";

function found(...verdicts: Finding["verdict"][]): Finding[] {
  return verdicts.map((verdict, at) => ({
    topic: "ports",
    verdict,
    detail: `${at}`,
    remedy: null,
  }));
}

test("errors come first, and equals keep their order", () => {
  const sorted = worstFirst(found("off", "good", "warning", "bad", "good", "bad"));
  expect(sorted.map(({ detail }) => detail).join("")).toBe("352140");
});

test("the summary counts only what needs attention", () => {
  expect(summaryOf(found("good", "off"))).toBe("Found nothing wrong.");
  expect(summaryOf(found("good", "warning"))).toBe("Found 1 warning.");
  expect(summaryOf(found("warning", "bad", "bad"))).toBe("Found 2 errors and 1 warning.");
});
