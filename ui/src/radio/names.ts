// Recognises the contacts and the chat rooms that radios bring.

import type { RoomId } from "../node/api";

/** A Meshtastic radio itself, not a TAK user behind one. */
export function isNode(uid: string): boolean {
  return /^![0-9a-f]{8}$/.test(uid);
}

/** A radio channel's room. It has no members, and is for everyone on the channel. */
export function isChannel(room: RoomId): boolean {
  return room.kind === "group" && room.key.startsWith("channel:");
}

/** Its messages go as Meshtastic's own text. */
export function isPlainText(room: RoomId): boolean {
  return isChannel(room) || (room.kind === "direct" && isNode(room.key));
}
