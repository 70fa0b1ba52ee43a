// Says how far one of the operator's messages has got, and why it waits.

import { coverageOf } from "../links/coverage";
import type { Delivery, Progress, RoomId, Status } from "../node/api";
import { isPlainText } from "../radio/names";
import { carriesText } from "../radio/state";

/** What holds up every message, whoever it is for. */
export type Obstacle = "listen" | "noLink" | null;

export interface ProgressWords {
  name: string;
  /** Keeps the reader from taking a link's word for the addressee's. */
  caution: string | null;
}

const DELIVERY_NAMES: Record<Delivery, string> = {
  queued: "Waiting, not sent",
  sent: "Sent, not confirmed",
  failed: "Not delivered",
  delivered: "Delivered",
  read: "Read",
};

export function obstacleOf(status: Status, room: RoomId): Obstacle {
  if (status.mode === "listen") return "listen";
  if (isPlainText(room) && status.radios.some(carriesText)) return null;
  return ["off", "nowhere"].includes(coverageOf(status).reach) ? "noLink" : null;
}

/** `confirmed` counts the addressees whose devices have sent a receipt. */
export function describeProgress(
  progress: Progress,
  room: RoomId["kind"] | "channel",
  confirmed: number,
): ProgressWords {
  const { delivery } = progress;
  if (room === "channel") {
    const name = delivery === "sent" ? "Sent. A channel has no receipts" : DELIVERY_NAMES[delivery];
    return { name, caution: null };
  }
  if (room !== "all" && room !== "direct") return describeShared(progress, confirmed);
  if (delivery !== "sent") return { name: DELIVERY_NAMES[delivery], caution: null };
  return room === "all"
    ? { name: "Sent. All chat has no receipts", caution: null }
    : { name: DELIVERY_NAMES.sent, caution: "They may not have it yet." };
}

/** For a message to a team, a role or a group. */
function describeShared({ delivery, recipients }: Progress, confirmed: number): ProgressWords {
  const isComplete = delivery === "delivered" || delivery === "read";
  // A message is kept for longer than its receipts.
  const count = `${isComplete ? recipients : confirmed} of ${recipients}`;
  if (isComplete) return { name: `Delivered to ${count}`, caution: null };
  if (delivery === "failed" && confirmed > 0) {
    return { name: `Delivered to only ${count}`, caution: null };
  }
  if (delivery !== "sent") return { name: DELIVERY_NAMES[delivery], caution: null };
  const doubt = "may not have it. Some devices, such as phones, never confirm here.";
  return confirmed > 0
    ? { name: `Delivered to ${count}`, caution: `The others ${doubt}` }
    : { name: `Sent, ${count} confirmed`, caution: `They ${doubt}` };
}

/** Null when it waits for nothing, or only for its turn. */
export function whyWaiting(progress: Progress, obstacle: Obstacle): string | null {
  const { delivery, recipients, waiting } = progress;
  if (delivery !== "queued" && !(delivery === "sent" && waiting > 0)) return null;
  if (obstacle === "listen") return "You are in Listen. It goes when you are Active.";
  if (obstacle === "noLink") return "No link is up. It goes when one is.";
  if (recipients === 0) return null;
  const some = `${waiting} of ${recipients} ${waiting === 1 ? "is" : "are"}`;
  const who = delivery === "sent" ? some : recipients > 1 ? "They are" : "The contact is";
  return `${who} out of reach. It goes when they are back.`;
}
