import { expect, test } from "vitest";
import type { Mode, RadioStatus } from "../node/api";
import { radio } from "./samples";
import { radioReach, radioSummary } from "./state";

const PUBLIC = { isPrivate: false, obstacle: "the radio's channel has a public key" };
const LISTENING = { obstacle: "Picket is in Listen" };

const reach = (mode: Mode, ...radios: RadioStatus[]) => radioReach({ mode, radios });
const summary = (...radios: RadioStatus[]) => radioSummary({ mode: "active", radios }).text;

test("a radio is a link only while it can send TAK", () => {
  expect(reach("active", radio(null), radio())).toBe("network");
  expect(reach("active", radio(PUBLIC))).toBe("nowhere");
  expect(reach("active", radio(null))).toBe("nowhere");
  expect(reach("active", radio(null, { enabled: false }))).toBe("off");
});

test("in Listen a radio is a link if it could send once Active", () => {
  expect(reach("listen", radio(LISTENING))).toBe("network");
  expect(reach("listen", radio({ ...PUBLIC, ...LISTENING }))).toBe("nowhere");
  expect(reach("listen", radio(LISTENING, { receiveOnly: true }))).toBe("nowhere");
});

test("the bar tells of the radio that does worst", () => {
  expect(summary(radio())).toBe("On");
  expect(summary(radio(), radio(null))).toBe("Down");
  expect(summary(radio(PUBLIC))).toBe("No TAK");
  expect(summary(radio({ isPrivate: false }, { allowPublic: true }))).toBe("Public");
  expect(summary(radio(PUBLIC, { receiveOnly: true }))).toBe("Receiving");
});
