// Writes lengths of time.

const UNITS = [
  { name: "d", seconds: 86_400 },
  { name: "h", seconds: 3600 },
  { name: "min", seconds: 60 },
  { name: "s", seconds: 1 },
];

/** Younger reports read "now", so that a list of live tracks does not flicker. */
const FRESH_SECONDS = 5;

/** In its largest unit and, if `units` allows, the next: "4 min 12 s". Negative counts as none. */
export function formatDuration(seconds: number, units: 1 | 2 = 2): string {
  let rest = Math.floor(seconds);
  const parts = UNITS.filter((unit) => unit.seconds <= rest)
    .slice(0, units)
    .flatMap((unit) => {
      const count = Math.floor(rest / unit.seconds);
      rest %= unit.seconds;
      return count > 0 ? [`${count} ${unit.name}`] : [];
    });
  return parts.join(" ") || "0 s";
}

/** An age that is short enough for a list. */
export function formatAge(seconds: number): string {
  return seconds < FRESH_SECONDS ? "now" : formatDuration(seconds, 1);
}
