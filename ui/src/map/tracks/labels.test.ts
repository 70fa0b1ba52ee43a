import { expect, test } from "vitest";
import { Clearance, HOLD } from "./clearance";
import { MAX_LABELS, placeLabels, type Bidder } from "./labels";

const fit = (text: string) => ({ text, width: 60 });

function bidder(text: string, x: number, y: number): Bidder {
  return { uid: text, text, x, y, radius: 15, stale: false, hold: HOLD.loose };
}

test("labels on one spot go round it, and the least important go without", () => {
  const bidders = [..."abcde"].map((text) => bidder(text, 200, 200));
  const labels = placeLabels(bidders, new Clearance(400, 400), fit);
  expect(labels.map(({ fitted }) => fitted.text).join("")).toBe("abcd");
  expect(new Set(labels.map(({ box }) => `${box.x},${box.y}`)).size).toBe(4);
});

test("a label at the bottom edge goes above its track", () => {
  const [label] = placeLabels([bidder("a", 200, 395)], new Clearance(400, 400), fit);
  expect(label?.box.y).toBeLessThan(395);
});

test("the selection is labelled even where there is no room", () => {
  const clearance = new Clearance(400, 400);
  clearance.take({ x: 200, y: 200, width: 900, height: 900 }, HOLD.firm);
  const bidders = [{ ...bidder("a", 200, 200), insists: true }, bidder("b", 100, 100)];
  expect(placeLabels(bidders, clearance, fit)).toHaveLength(1);
});

test("a contact's label may cover lesser tracks, and theirs may not", () => {
  const clearance = new Clearance(400, 400);
  clearance.take({ x: 200, y: 200, width: 900, height: 900 }, HOLD.loose);
  const bidders = [{ ...bidder("a", 200, 200), hold: HOLD.firm }, bidder("b", 100, 100)];
  expect(placeLabels(bidders, clearance, fit).map(({ fitted }) => fitted.text)).toEqual(["a"]);
});

test("the number of labels is bounded", () => {
  const bidders = Array.from({ length: 400 }, (_, index) => bidder("a", 100, 50 * index));
  expect(placeLabels(bidders, new Clearance(200, 20_000), fit)).toHaveLength(MAX_LABELS);
});
