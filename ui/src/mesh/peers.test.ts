import { expect, test } from "vitest";
import { nearestFirst, routeName } from "./peers";
import { peer } from "./samples";

const PEERS = [peer("STOAT", null), peer("LYNX", 2, ["OTTER"]), peer("OTTER", 1)];

test("peers are listed nearest first, each with the way to it", () => {
  expect(nearestFirst(PEERS).map((each) => routeName(each, PEERS))).toEqual([
    "QUIC · <1 ms · 1 hop",
    "QUIC · <1 ms · 2 hops via OTTER",
    "Out of reach",
  ]);
});
