// Says who has the operator's alert, and what that list does not show.

import type { Confirmation } from "../node/api";

export interface Group {
  state: "acknowledged" | "received";
  label: string;
  members: Confirmation[];
}

/** A person acknowledges an alert. Their device confirms it without them. */
export function groupConfirmations(all: Confirmation[]): Group[] {
  const acknowledged = all.filter(({ read }) => read);
  const received = all.filter(({ read }) => !read);
  const groups: Group[] = [
    {
      state: "acknowledged",
      label: `Acknowledged by ${acknowledged.length}`,
      members: acknowledged,
    },
    {
      state: "received",
      label: `Received by ${received.length}, not acknowledged`,
      members: received,
    },
  ];
  return groups.filter(({ members }) => members.length > 0);
}

/** `carried`: a link is taking the alert to somebody. */
export function notesOn(all: Confirmation[], carried: boolean): string[] {
  const notes = [];
  if (carried) {
    notes.push("Others may have it: phones, older Pickets and Pickets in Listen do not confirm.");
  }
  if (all.some(({ verified }) => !verified)) {
    notes.push("Not verified: anyone on the network could have sent that confirmation.");
  }
  return notes;
}
