// Whether single messages are unverified. The rows of one list share one call to the node.

import type { Evidence } from "../node/api";
import { evidence } from "../node/calls";

let next: { seqs: number[]; answer: Promise<Evidence[]> } | null = null;

async function askSoon(seqs: number[]): Promise<Evidence[]> {
  await Promise.resolve();
  next = null;
  return evidence(seqs);
}

/** A message that the node could not be asked about counts as unverified. */
export async function isUnverified(seq: number): Promise<boolean> {
  const seqs = next?.seqs ?? [];
  seqs.push(seq);
  next ??= { seqs, answer: askSoon(seqs) };
  return next.answer.then(
    (found) => found.some((each) => each.seq === seq && each.unverified),
    () => true,
  );
}
