import { expect, test } from "vitest";
import { CALL_FOR_HELP, NOT_GOING_OUT, synthesise } from "./tunes";

test.each([[CALL_FOR_HELP], [NOT_GOING_OUT]])(
  "tune %# is loud, unclipped and loops cleanly",
  (tune) => {
    const samples = synthesise(tune, 8000).map(Math.abs);
    expect(Math.max(...samples)).toBeGreaterThan(0.5);
    expect(Math.max(...samples)).toBeLessThan(1);
    expect([samples[0], samples.at(-1)]).toEqual([0, 0]);
  },
);
