import { expect, test } from "vitest";
import { cutToFit } from "./label";

const graphemes = (text: string) => [...new Intl.Segmenter().segment(text)].length;

test("a short label is untouched", () => {
  expect(cutToFit("فريق ١", 10, graphemes)).toBe("فريق ١");
});

test("only the first line is shown", () => {
  expect(cutToFit("\nCamp\r\nnorth of the river", 10, graphemes)).toBe("Camp…");
});

test("a cut never splits what is written as one", () => {
  expect(cutToFit("👩‍🚒👩‍🚒👩‍🚒👩‍🚒", 3, graphemes)).toBe("👩‍🚒👩‍🚒…");
  expect(cutToFit("किकिकिकि", 3, graphemes)).toBe("किकि…");
});

test("a huge label is never measured whole", () => {
  const measure = (text: string) => {
    expect(text.length).toBeLessThan(100);
    return text.length;
  };
  expect(cutToFit("x".repeat(1e6), 5, measure)).toBe("xxxx…");
});
