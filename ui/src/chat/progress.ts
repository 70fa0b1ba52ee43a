// Says how far one of the operator's messages has got, and why it waits.

import { coverageOf } from "../links/coverage";
import type { Delivery, Progress, Status } from "../node/api";

/** What holds up every message, whoever it is for. */
export type Obstacle = "listen" | "noLink" | null;

const DELIVERY_NAMES: Record<Delivery, string> = {
  queued: "Queued",
  sent: "Sent",
  failed: "Not delivered",
  delivered: "Delivered",
  read: "Read",
};

export function obstacleOf(status: Status): Obstacle {
  if (status.mode === "listen") return "listen";
  return ["off", "nowhere"].includes(coverageOf(status).reach) ? "noLink" : null;
}

export function progressName({ delivery, recipients, waiting }: Progress): string {
  const counted = delivery === "sent" && recipients > 1;
  return counted ? `Sent to ${recipients - waiting} of ${recipients}` : DELIVERY_NAMES[delivery];
}

/** Null when it waits for nothing, or only for its turn. */
export function whyWaiting(progress: Progress, obstacle: Obstacle): string | null {
  const { delivery, recipients, waiting } = progress;
  if (delivery !== "queued" && !(delivery === "sent" && waiting > 0)) return null;
  if (obstacle === "listen") return "You are in Listen. It goes when you are Active.";
  if (obstacle === "noLink") return "No link is up. It goes when one is.";
  if (recipients === 0) return null;
  const who = delivery === "sent" ? "The rest are" : recipients > 1 ? "They are" : "The contact is";
  return `${who} out of reach. It goes when they are back.`;
}
