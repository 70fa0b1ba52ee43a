// Chooses which labels are shown, and where: the most important first, while there is room.

import { LABEL_HEIGHT, type Fitted } from "../symbols/label";
import type { Point } from "../viewport";
import { HOLD, placesAround, type Box, type Clearance, type Hold } from "./clearance";

/** More would hide the map, and outgrow the atlas. */
export const MAX_LABELS = 150;

/** Bounds the text that one frame measures, however many labels find no room. */
const MAX_ATTEMPTS = 600;

/** Something that would like a label. */
export interface Bidder extends Point {
  /** The entity that a click on the label selects; null for the operator. */
  uid: string | null;
  text: string;
  /** Follows the text, and is never cut off. */
  note?: string;
  /** The label gets the badge, because there is no icon to put it on. */
  unverified?: boolean;
  /** How far its mark reaches. With none, the label may sit on the position itself. */
  radius: number;
  stale: boolean;
  /** A firm bidder with no free room covers lesser marks. */
  hold: Hold;
  selected?: boolean;
  /** Shown even where there is no room. */
  insists?: boolean;
}

export interface Label {
  bidder: Bidder;
  fitted: Fitted;
  box: Box;
}

export function placeLabels(
  bidders: Iterable<Bidder>,
  clearance: Clearance,
  fit: (text: string, note?: string) => Fitted,
): Label[] {
  const labels: Label[] = [];
  let attempts = 0;
  for (const bidder of bidders) {
    if (labels.length === MAX_LABELS || attempts++ === MAX_ATTEMPTS) break;
    const fitted = fit(bidder.text, bidder.note);
    if (fitted.text === "") continue;

    const places = placesAround(bidder, bidder.radius, fitted.width, LABEL_HEIGHT);
    const free = (hold: Hold): Box | undefined => places.find((box) => clearance.isFree(box, hold));
    const box = free(HOLD.loose) ?? free(bidder.hold) ?? (bidder.insists && places[0]);
    if (!box) continue;
    clearance.take(box, HOLD.firm);
    labels.push({ bidder, fitted, box });
  }
  return labels;
}

export function labelAt(labels: Label[], { x, y }: Point): Label | undefined {
  return labels.find(
    ({ box }) => Math.abs(x - box.x) <= box.width / 2 && Math.abs(y - box.y) <= box.height / 2,
  );
}
