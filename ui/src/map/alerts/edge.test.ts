import { expect, test } from "vitest";
import { ARROW, placeArrow, type Box } from "./edge";

const MAP = { x: 400, y: 300, width: 800, height: 600 };

test("an arrow stands at the edge that faces its target", () => {
  expect(placeArrow({ x: 9000, y: 300 }, MAP, [])).toMatchObject({ x: 714, y: 300 });
  expect(placeArrow({ x: 400, y: -50 }, MAP, [])).toMatchObject({ x: 400, y: 31 });
});

test("arrows keep clear of controls and of each other", () => {
  const taken: Box[] = [{ x: 400, y: 50, width: 560, height: 100 }];
  for (let count = 0; count < 6; count++) {
    const arrow = placeArrow({ x: 400, y: -9000 }, MAP, taken);
    for (const { x, y, width, height } of taken) {
      const beside = Math.abs(arrow.x - x) >= (width + ARROW.width) / 2;
      expect(beside || Math.abs(arrow.y - y) >= (height + ARROW.height) / 2).toBe(true);
    }
    taken.push(arrow);
  }
});

test("a covered map still gets its arrow", () => {
  expect(placeArrow({ x: 9000, y: 300 }, MAP, [MAP])).toMatchObject({ x: 714, y: 300 });
});
