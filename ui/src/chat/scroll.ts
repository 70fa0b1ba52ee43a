// Reads and keeps the reader's place in a list of messages, each of which has a `data-seq`.

/** Pixels of a message that must show for it to count as seen. */
const SEEN_PX = 24;

export interface Place {
  seq: number;
  /** Pixels from the top of the list's frame to the top of that message. */
  offset: number;
}

export function distanceToEnd(list: HTMLElement): number {
  return list.scrollHeight - list.scrollTop - list.clientHeight;
}

/** The messages that are in view, from the top. */
export function inView(list: HTMLElement): Place[] {
  const frame = list.getBoundingClientRect();
  return [...list.querySelectorAll<HTMLElement>("[data-seq]")].flatMap((row) => {
    const { top, bottom } = row.getBoundingClientRect();
    const shown = Math.min(bottom, frame.bottom) - Math.max(top, frame.top);
    return shown >= SEEN_PX ? [{ seq: Number(row.dataset.seq), offset: top - frame.top }] : [];
  });
}

/** By hand, because WebKit does not anchor scrolling when rows come and go above. */
export function returnTo(list: HTMLElement, { seq, offset }: Place): void {
  const top = list.querySelector(`[data-seq="${seq}"]`)?.getBoundingClientRect().top;
  if (top !== undefined) list.scrollTop += top - list.getBoundingClientRect().top - offset;
}
