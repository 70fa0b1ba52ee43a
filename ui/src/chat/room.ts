// Tells rooms apart, and names them and the people in them.

import type { ChatMessage, Member, RoomId, RoomSummary } from "../node/api";
import { isChannel } from "../radio/names";
import { node } from "../state/node.svelte";
import { picture } from "../state/picture";

export function roomKey(room: RoomId): string {
  return room.kind === "all" ? "all" : `${room.kind}:${room.key}`;
}

/** Somebody who is not on the map may still have given a callsign to the mesh, or in an alert. */
export function memberName({ uid, callsign }: Member): string {
  return (
    callsign ??
    picture.find(uid)?.summary.label ??
    node.status?.mesh.link.peers.find((peer) => peer.uid === uid)?.callsign ??
    node.status?.alerts.find(({ sender }) => sender === uid)?.callsign ??
    uid
  );
}

export function senderName({ sender, progress }: ChatMessage): string {
  return progress ? "You" : memberName(sender);
}

/** A room has no summary until its first message. */
export function roomName(room: RoomId, summary?: RoomSummary): string {
  switch (room.kind) {
    case "all":
      return "All chat";
    case "team":
      return `${room.key} team`;
    case "role":
      return room.key;
    case "group":
      return summary?.name ?? "Group";
    case "direct":
      return memberName(summary?.members[0] ?? { uid: room.key, callsign: null });
  }
}

/** Who gets what is written in a room. */
export function audience(room: RoomId, summary?: RoomSummary): string {
  switch (room.kind) {
    case "all":
      return "Everyone in reach";
    case "team":
      return "Everyone on this team";
    case "role":
      return "Everyone in this role";
    case "group":
      if (isChannel(room)) return "Everyone on this radio channel and on your mesh";
      return ["You", ...(summary?.members ?? []).map(memberName)].join(", ");
    case "direct":
      return "Direct chat";
  }
}
