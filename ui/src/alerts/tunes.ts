// The two alarm sounds, and the synthesis of one round of each.

/** A pitch of 0 is a rest. */
export type Tune = { hertz: number; seconds: number }[];

const HIGH = { hertz: 988, seconds: 0.22 };
const LOW = { hertz: 740, seconds: 0.22 };

/** Somebody needs help: a quick two-tone siren. */
export const CALL_FOR_HELP: Tune = [HIGH, LOW, HIGH, LOW, HIGH, LOW, { hertz: 0, seconds: 0.5 }];

/** The operator's own alert is going nowhere: three slow, falling notes. */
export const NOT_GOING_OUT: Tune = [
  { hertz: 587, seconds: 0.3 },
  { hertz: 466, seconds: 0.3 },
  { hertz: 349, seconds: 0.7 },
  { hertz: 0, seconds: 1.7 },
];

/** Each note fades in and out over this time, or it would click. */
const FADE_SECONDS = 0.01;
const VOLUME = 0.6;

export function synthesise(tune: Tune, sampleRate: number): Float32Array {
  const samples = tune.flatMap(({ hertz, seconds }) =>
    Array.from({ length: Math.round(seconds * sampleRate) }, (_, index) => {
      const time = index / sampleRate;
      const phase = 2 * Math.PI * hertz * time;
      const fade = Math.min(1, time / FADE_SECONDS, (seconds - time) / FADE_SECONDS);
      // The third harmonic carries on a laptop's small speakers.
      return VOLUME * fade * (Math.sin(phase) + Math.sin(3 * phase) / 3);
    }),
  );
  return Float32Array.from(samples);
}
