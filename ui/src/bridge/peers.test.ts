import { expect, test } from "vitest";
import type { BridgePeer, Verdict } from "../node/api";
import type { Bridging } from "./holdups";
import { absentees, conditionsOf, rulingOn, withRuling } from "./peers";
import { bridging } from "./samples";

function peer(hq: Verdict, police = hq): BridgePeer {
  const verdicts = [
    { upstream: "hq", verdict: hq },
    { upstream: "police", verdict: police },
  ];
  return { uid: "A", callsign: "KITE", verdicts };
}

const said = (who: BridgePeer, status: Bridging) =>
  conditionsOf(who, status).map(({ text }) => text);
const keyless = (status: Bridging) => ({ ...status, key: { ...status.key, fingerprint: null } });

test("servers are named only where their verdicts differ", () => {
  expect(said(peer("allowed"), bridging())).toEqual(["Bridged: you allowed it."]);
  expect(said(peer("proven", "otherAuthority"), bridging())).toEqual([
    expect.stringMatching(/^Bridged to HQ:/),
    expect.stringMatching(/^Not bridged to Police:/),
  ]);
});

test("nobody is called bridged while the bridge carries nothing up", () => {
  const held = [
    bridging({ enabled: false }),
    keyless(bridging()),
    { ...bridging(), mode: "listen" as const },
  ];
  for (const status of held) {
    expect(said(peer("proven"), status)).toEqual([expect.stringMatching(/^Not bridged/)]);
  }
});

test("a block is not promised on an open mesh whose traffic goes upstream", () => {
  const optIn = { ...bridging().bridge.choices.optIn, openToUpstream: true };
  expect(said(peer("blocked"), keyless(bridging({ optIn })))[0]).toMatch("even if blocked");
});

test("a block wins, and a new ruling replaces both lists' old ones", () => {
  const lists = { allow: ["A", "B"], block: ["A"] };
  expect(rulingOn("A", lists)).toBe("block");
  expect(withRuling("A", "allow", lists)).toEqual({ allow: ["B", "A"], block: [] });
  expect(withRuling("A", "auto", lists)).toEqual({ allow: ["B"], block: [] });
  expect(absentees(lists, [peer("blocked")])).toEqual(["B"]);
});
