import { expect, test } from "vitest";
import { excerpt } from "./excerpt";

test("a match far into a message is brought forward, at the start of a word", () => {
  const text = "Team two has finished the north slope and found a Glove by the creek";
  expect(excerpt(text, "glove creek")).toBe("…and found a Glove by the creek");
});

test("an early match, or one in the callsign alone, leaves the message whole", () => {
  expect(excerpt("Found a glove", "glove")).toBe("Found a glove");
  expect(excerpt("Found a glove", "kestrel")).toBe("Found a glove");
});
