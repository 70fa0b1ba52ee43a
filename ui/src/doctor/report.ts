// Puts a check's findings in order, and sums them up.

import type { Finding } from "../node/api";

const WORST_FIRST: Finding["verdict"][] = ["bad", "warning", "good", "off"];

export function worstFirst(findings: Finding[]): Finding[] {
  return WORST_FIRST.flatMap((worst) => findings.filter(({ verdict }) => verdict === worst));
}

export function summaryOf(findings: Finding[]): string {
  const count = (wanted: Finding["verdict"], noun: string): string[] => {
    const { length } = findings.filter(({ verdict }) => verdict === wanted);
    return length === 0 ? [] : [`${length} ${noun}${length === 1 ? "" : "s"}`];
  };
  const troubles = [...count("bad", "error"), ...count("warning", "warning")];
  return troubles.length > 0 ? `Found ${troubles.join(" and ")}.` : "Found nothing wrong.";
}
