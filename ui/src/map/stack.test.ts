import { expect, test } from "vitest";
import { Stack } from "./stack";

const HERE = { x: 10, y: 10 };

test("clicks on one spot visit everything there, even as the order shifts, then start again", () => {
  const stack = new Stack();
  expect(stack.click(HERE, ["a", "b", "c"], null)).toBe("a");
  expect(stack.click(HERE, ["b", "a", "c"], "a")).toBe("b");
  expect(stack.click(HERE, ["a", "c", "b"], "b")).toBe("c");
  expect(stack.click(HERE, ["c", "a", "b"], "c")).toBe("a");
  expect(stack.click(HERE, ["a", "c", "b"], "a")).toBe("b");
  expect(stack.click(HERE, ["b", "a", "c"], "b")).toBe("c");
});

test("a click elsewhere takes the nearest, and the empty map deselects", () => {
  const stack = new Stack();
  stack.click(HERE, ["a", "b"], null);
  expect(stack.click({ x: 25, y: 10 }, ["a", "b"], "a")).toBe("a");
  expect(stack.click({ x: 300, y: 10 }, [], "a")).toBeNull();
});
