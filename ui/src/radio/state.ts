// What a radio's status means for the operator.

import type { Condition } from "../controls/condition";
import type { Reach } from "../links/lan";
import { sentence } from "../messages/sentence";
import type { RadioStatus, Status } from "../node/api";

export type Radios = Pick<Status, "radios" | "mode">;

/** Whether it can send Meshtastic's own text, which needs no private channel. Listen is ignored. */
export function carriesText({ choices, link: { radio } }: RadioStatus): boolean {
  return radio !== null && !choices.receiveOnly && radio.transmits && radio.channel !== null;
}

/** As for the other links, Listen does not count against a radio. */
function carriesTak(entry: RadioStatus, mode: Status["mode"]): boolean {
  const { radio } = entry.link;
  if (radio === null) return false;
  if (mode === "active") return radio.obstacle === null;
  return carriesText(entry) && (radio.isPrivate || entry.choices.allowPublic);
}

export function radioReach({ radios, mode }: Radios): Reach {
  if (radios.some((entry) => carriesTak(entry, mode))) return "network";
  return radios.some(({ choices }) => choices.enabled) ? "nowhere" : "off";
}

export function isConnected({ link }: RadioStatus): boolean {
  return link.radio !== null;
}

/** The radios that tell others where they are, whatever Picket does. */
export function sharingPosition(radios: RadioStatus[]): RadioStatus[] {
  return radios.filter(({ link }) => link.radio?.sharesPosition);
}

export function conditionOf({ choices, link }: RadioStatus, mode: Status["mode"]): Condition {
  if (!choices.enabled) return { tone: "idle", text: "Off" };
  if (link.radio === null) {
    return link.problem === null
      ? { tone: "pending", text: "Connecting…" }
      : { tone: "bad", text: `Not connected. ${sentence(link.problem)} Picket keeps trying.` };
  }
  if (choices.receiveOnly) return { tone: "good", text: "Connected. Picket only receives." };
  if (mode === "listen")
    return { tone: "good", text: "Connected. In Listen, Picket only receives." };
  return link.radio.obstacle === null
    ? { tone: "good", text: "Connected. Picket sends and receives." }
    : { tone: "bad", text: `Connected, but not sending TAK: ${link.radio.obstacle}.` };
}

/** Short enough for the bar. */
export function radioSummary(status: Radios): Condition {
  const on = status.radios.filter(({ choices }) => choices.enabled);
  if (on.length === 0) return { tone: "idle", text: "Off" };
  if (!on.every(isConnected)) return { tone: "bad", text: "Down" };
  const sending = on.filter(({ choices }) => !choices.receiveOnly);
  if (sending.length === 0) return { tone: "good", text: "Receiving" };
  if (!sending.every((entry) => carriesTak(entry, status.mode))) {
    return { tone: "bad", text: "No TAK" };
  }
  const isPublic = sending.some(({ link }) => !link.radio?.isPrivate);
  return isPublic ? { tone: "bad", text: "Public" } : { tone: "good", text: "On" };
}
