// Writes moments as local days and times of day.

const TIME = new Intl.DateTimeFormat("en-GB", { timeStyle: "short" });
const DAY = new Intl.DateTimeFormat("en-GB", { dateStyle: "full" });
const SHORT_DAY = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short" });
const DATE = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium" });

export function sameDay(a: number, b: number): boolean {
  return new Date(a).toDateString() === new Date(b).toDateString();
}

/** On the 24-hour clock. */
export function formatTime(moment: number): string {
  return TIME.format(moment);
}

/** Never "Today", which would turn false at midnight on a screen that nobody touches. */
export function formatDay(moment: number): string {
  return DAY.format(moment);
}

/** With its year, for what lasts long. */
export function formatDate(moment: number): string {
  return DATE.format(moment);
}

/** Short enough for a list: the time if it was today, and otherwise the date. */
export function formatMoment(moment: number, now: number): string {
  return sameDay(moment, now) ? formatTime(moment) : SHORT_DAY.format(moment);
}
